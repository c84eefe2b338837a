"""The machinery that turns templates into HTML."""
