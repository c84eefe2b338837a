"""Named warnings about what was read. A check's name is its file and its function: counts.far-off is in counts.py."""
