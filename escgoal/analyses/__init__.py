"""From a Stock to results. Nothing here words, formats or names a file for the user."""
