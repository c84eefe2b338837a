"""What a model takes from a stock and what it gives back, with no JAX."""
