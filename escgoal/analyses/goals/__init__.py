"""Goals: how years measure up to them, and the rules that propose them."""
