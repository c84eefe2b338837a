"""The page of `escgoal open`: a thin layer that edits a review's escgoal.toml, and runs its fits and its build."""
