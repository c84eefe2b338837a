"""A document in the browser, redrawn as its files are saved."""
