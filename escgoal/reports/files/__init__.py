"""Writing files without harming a user's own."""
