"""From results to figures, tables, documents and exports."""
