"""A finding in the department's words, such as "Change to LB SEG 107,000".

Every word must be accounted for. A phrase that is only partly understood is refused, never guessed at.
"""

import re
from dataclasses import dataclass, replace
from typing import Literal

Action = Literal["keep", "eliminate", "set"]
Bound = Literal["lower", "upper"]

_KEEP = re.compile(r"no changes?( recommended)?|unchanged|(keep|retain|maintain)( the)?( current)?( goal)?|status quo")
_ELIMINATE = re.compile(r"(eliminate|discontinue|remove|rescind|drop)d?( the)?( current)?( goal| beg| seg)?")
_NUMBER = r"(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?"
_SCALES = {"million": 1e6, "thousand": 1e3, "": 1}
_RANGE = re.compile(
    rf"(?P<lower>{_NUMBER})(?: (?P<lower_scale>million|thousand))?"
    rf"(?: ?(?:-|to) ?(?P<upper>{_NUMBER})(?: (?P<upper_scale>million|thousand))?)?"
)
_ONE_BOUND = re.compile(
    r"\b(?P<verb>lower|reduce|decrease|raise|increase|change) (?:the )?(?P<bound>lower|upper) bound\b"
    rf"(?: to (?P<value>{_NUMBER})(?: (?P<scale>million|thousand))?)?"
)
_TYPE = re.compile(r"\b(?:beg|seg|oeg|in-?river)\b")
_LOWER_BOUND = re.compile(r"\blb\b|\blower[- ]bound\b|\bor more\b|\bat least\b|\bthreshold\b|≥|>=?")
_UNITS = re.compile(
    r"\b(?:(?:total|large|female|expanded|wild|index|peak|aerial|foot|helicopter|weir|sonar|tower|survey) )+"
    r"(?:escapement|fish|spawners|counts?|index|units|surveys?)\b|\bfemales\b"
)
_FILLERS = re.compile(
    r"\b(?:change|revise|update|modify|replace|establish|adopt|set|new|expand|convert|to|with|an?|the|of|in|and|goal"
    r"|range|type|units|fish|spawners|salmon|chinook|sockeye|coho|chum|pink)\b|[,;:.()]"
)
_OLD_GOAL = re.compile(rf"\bfrom \D*{_NUMBER}(?: ?(?:[-–]|to) ?{_NUMBER})?[^\d]*? to (?=\D*\d)", re.IGNORECASE)
_DOUBT = re.compile(
    r"\b(?:not|never|unless|if|rather|reject\w*|defer\w*|withdr\w+|tabled|postpone\w*|pending|under review)\b|n't|\?",
    re.IGNORECASE,
)
_LOOSE_END = re.compile(r"(?: (?:in|to|and|with|of|the)|[ ,;:.])+$", re.IGNORECASE)
_PART_OF_A_GOAL = re.compile(r"\b(?:upper|lower|bounds?|range|type)\b", re.IGNORECASE)
_MOST_WORDS = 40
_DIRECTIONS = {"lower": -1, "reduce": -1, "decrease": -1, "raise": 1, "increase": 1, "change": 0}


@dataclass(frozen=True)
class Move:
    """One bound, moved down (-1), up (1) or either way (0), to `value` if the words give it."""

    bound: Bound
    direction: int
    value: float | None


@dataclass(frozen=True)
class Words:
    """What was said. Whatever was not is None, and is later taken from other columns or from the current goal."""

    action: Action = "set"
    type: str | None = None
    lower: float | None = None
    upper: float | None = None
    lower_bound_only: bool = False
    units: str | None = None
    moves: tuple[Move, ...] = ()
    unread: str = ""


def read_words(text: str) -> Words:
    """The words of a stock's two rows come joined by a bar. One goal eliminated and another set is a change.

    So are new units in the first row, with their bounds in the second.
    """
    rows = [_read_row(part) for part in text.split(" | ")]
    if sorted(words.action for words in rows) == ["eliminate", "set"]:
        return next(words for words in rows if words.action == "set")
    if len(rows) == 2 and rows[0].units and rows[0] == Words(units=rows[0].units) and rows[1].lower is not None:
        return replace(rows[1], units=rows[0].units)
    return _read_row(text)


def casts_doubt(text: str) -> bool:
    """Whether a phrase may deny, or put off, the very goal that it names."""
    return bool(_DOUBT.search(text))


def likely_words(text: str) -> str | None:
    """The most of a phrase that reads as a whole finding. It is offered or checked, but never taken on its own."""
    parts = _OLD_GOAL.sub("to ", re.sub(r"\(.*?\)", "", text)).split()
    if len(parts) > _MOST_WORDS or casts_doubt(text):
        return None
    for size in range(len(parts), 0, -1):
        for start in range(len(parts) - size + 1):
            phrase = _LOOSE_END.sub("", " ".join(parts[start : start + size]))
            if phrase != text and _is_whole(read_words(phrase), text):
                return phrase
    return None


def _is_whole(words: Words, text: str) -> bool:
    """In "Drop the upper bound" it is not the goal that is dropped."""
    if words.action != "set":
        return not _PART_OF_A_GOAL.search(text)
    if not words.units and re.search(r"expan|restat|convert|units", text, re.IGNORECASE):
        return False  # Without them, a change of units would read as a change of bounds.
    return not words.unread and bool(words.upper or words.moves or (words.lower and words.lower_bound_only))


def _read_row(text: str) -> Words:
    rest = " ".join(re.sub(r"[\u2010-\u2014−]", "-", text).casefold().split()).strip(" .")
    if _KEEP.fullmatch(rest):
        return Words("keep")
    if _ELIMINATE.fullmatch(rest):
        return Words("eliminate")
    words = Words(moves=tuple(map(_move, _ONE_BOUND.finditer(rest))))
    rest = _ONE_BOUND.sub(" ", rest)
    if found := _UNITS.search(rest):
        words, rest = replace(words, units=found[0]), _without(found)
    if found := _TYPE.search(rest):
        words, rest = replace(words, type="inriver" if "river" in found[0] else found[0].upper()), _without(found)
    if _LOWER_BOUND.search(rest):
        words, rest = replace(words, lower_bound_only=True), _LOWER_BOUND.sub(" ", rest)
    if found := _RANGE.search(rest):
        lower = _number(found["lower"], found["lower_scale"] or _shared_scale(found))
        upper = _number(found["upper"], found["upper_scale"]) if found["upper"] else None
        words, rest = replace(words, lower=lower, upper=upper), _without(found)
    return replace(words, unread=" ".join(_FILLERS.sub(" ", rest).split()))


def _without(found: re.Match[str]) -> str:
    return f"{found.string[: found.start()]} {found.string[found.end() :]}"


def _shared_scale(found: re.Match[str]) -> str | None:
    """In "1.5-2 million" both bounds are millions, but not in "700,000-1.2 million"."""
    smaller = found["upper"] and _number(found["lower"], None) <= _number(found["upper"], None)
    return found["upper_scale"] if smaller else None


def _number(digits: str, scale: str | None) -> float:
    return round(float(digits.replace(",", "")) * _SCALES[scale or ""], 6)


def _move(found: re.Match[str]) -> Move:
    value = _number(found["value"], found["scale"]) if found["value"] else None
    return Move("lower" if found["bound"] == "lower" else "upper", _DIRECTIONS[found["verb"]], value)
