"""Reads what the authors wrote: Markdown, tables, pictures and bibliographies."""
