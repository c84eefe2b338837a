"""Analyses that need no sampler: regressions on the brood table, and small cross-checks."""
