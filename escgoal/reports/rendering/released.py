"""What keeps users' copies of the released templates working beside today's."""

import re
from pathlib import Path
from typing import Any

from jinja2.runtime import Macro

from escgoal import files
from escgoal.problems import InputError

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
# A BEG has since had to pass a test of precision, which these lists of reasons lack.
_INSERTS = {
    "but not a BEG: {% for reason in": 'but not a BEG: {{ too_uncertain(a, "") }}{% for reason in',
    "but not a BEG:\n    {% for name in": "but not a BEG: {{ too_uncertain(a) }}\n    {% for name in",
}
# Each words one of several cases, and there are more cases now.
_BY_CASE = ("caution_said", "no_rule_said")
_NAMES_ITS_INTERVAL = re.compile(r"90% interval")


def as_override(name: str, path: Path, interval: int) -> str:
    """A user's template, ready to run. The prelude shares its first line, so that errors give the right one."""
    source = files.read_text(path)
    if interval != 90 and _NAMES_ITS_INTERVAL.search(source):
        raise InputError(
            f'{path}: this template says "90% interval", but the settings ask for {interval}%. Write '
            "{{ INTERVAL }} in its place, or take review.interval out of the settings."
        )
    for old, new in _INSERTS.items():
        source = source.replace("\r\n", "\n").replace(old, new)
    return _PRELUDES.get(name, "") + source + _POSTSCRIPTS.get(name, "")


def brought_up_to_date(name: str, theirs: Any, ours: Any) -> Any:
    """A user's macro. It is spared later arguments, and has our words for any case of which it says nothing."""
    if not (isinstance(theirs, Macro) and isinstance(ours, Macro)):
        return theirs
    if name in _BY_CASE:
        return lambda case: said if (said := theirs(case)).strip() else ours(case)
    if len(theirs.arguments) < len(ours.arguments) and not theirs.catch_varargs:
        return lambda *given, **named: theirs(*given[: len(theirs.arguments)], **named)
    return theirs


def expects_every_rule(templates: Path | None) -> bool:
    """The first release's recommendation takes a stock with no percentiles to have too few counts for any goal."""
    path = templates / "sections" / "recommendation.html" if templates else None
    return path is not None and path.is_file() and "views." not in files.read_text(path)
