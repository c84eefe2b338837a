"""Getting fits made: the cache, and the spreading of work over cores."""
