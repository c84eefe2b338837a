"""The facts behind the Methods section and the table of scenarios."""

from typing import Any

from escgoal.analyses.adjustments import adjustments

HELPERS: dict[str, Any] = {"adjustments": adjustments}
