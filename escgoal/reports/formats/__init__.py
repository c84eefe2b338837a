"""The files that a rendered document or its tables become."""
