"""Step two of reading: the table on a sheet, parted from its titles, notes and working, in one shape."""
