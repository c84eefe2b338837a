"""Word files, in the department's styles."""
