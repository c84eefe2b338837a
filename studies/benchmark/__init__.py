"""Times escgoal and writes docs/performance.md: python -m studies.benchmark"""
