"""What keeps users' copies of the first release's templates working beside today's."""

import re
from pathlib import Path

from escgoal.data import files
from escgoal.data.problems import InputError

# The variables that each of these was once given by the template that included it.
_PRELUDES = {
    "report/recruitment.html": (
        '{% set h, par, model, surplus = a.history, a.parameters, s.spec.model, a.support.position != "no surplus" %}'
    ),
    **dict.fromkeys(
        (f"status/{name}.html" for name in ("summary", "changes", "watch", "stocks")),
        "{% set p, year, now = doc.about(), update.year, update.counts() %}",
    ),
}
# The styles that came later.
_POSTSCRIPTS = {"style/document.css": '\n{% include "style/review.css" %}'}
_NAMES_ITS_INTERVAL = re.compile(r"90% interval")


def as_override(name: str, path: Path, interval: int) -> str:
    """A user's template, ready to run. The prelude shares its first line, so that errors give the right one."""
    source = files.read_text(path)
    if interval != 90 and _NAMES_ITS_INTERVAL.search(source):
        raise InputError(
            f'{path}: this template says "90% interval", but the settings ask for {interval}%. Write '
            "{{ INTERVAL }} in its place, or take review.interval out of the settings."
        )
    return _PRELUDES.get(name, "") + source + _POSTSCRIPTS.get(name, "")


def expects_every_rule(templates: Path | None) -> bool:
    """The first release's recommendation takes a stock with no percentiles to have too few counts for any goal."""
    path = templates / "sections" / "recommendation.html" if templates else None
    return path is not None and path.is_file() and "views." not in files.read_text(path)
