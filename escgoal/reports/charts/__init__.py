"""Altair charts. Their words come from the template chart-labels.html."""
