"""Step four of reading: from tables and the keys that give their columns roles, to a validated Stock."""
