"""The stock carried forward: under a goal, or one brood at a time to compare models."""
