"""Checks too long for the tests, each run as a command: validation, coverage and the benchmark."""
