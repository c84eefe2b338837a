"""Results and stock files, for programs and spreadsheets."""
