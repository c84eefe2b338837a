"""Authors' Markdown. It may quote results, cite, and hold tables, pictures and maths, and can run nothing."""
