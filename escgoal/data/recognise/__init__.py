"""Step three of reading: what each column is, from its header and the arithmetic between columns."""
