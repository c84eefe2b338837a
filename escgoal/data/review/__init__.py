"""The goals under review, and the findings on them."""
