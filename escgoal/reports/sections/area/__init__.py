"""What is said of all the goals together."""
