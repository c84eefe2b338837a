"""Step one of reading: a file as a grid of what a person sees, and a ledger of what becomes of each cell."""
