"""Whether the answer would differ on other assumptions or other years."""
