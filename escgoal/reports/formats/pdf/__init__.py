"""Tagged PDFs."""
