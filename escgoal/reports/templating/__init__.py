"""What templates build a document from: its numbered parts, tables and citations."""

from pathlib import Path

TEMPLATES = Path(__file__).parents[2] / "templates"
