"""The machinery that turns templates into HTML."""

from pathlib import Path

TEMPLATES = Path(__file__).parents[2] / "templates"
