"""What the page of `escgoal open` shows, and the keys that each of its controls stands for."""
