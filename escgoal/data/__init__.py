"""The user's files, read into a validated, immutable Stock."""
