"""A goal as people write one: "21,000-31,000", "LB SEG 107,000", "10,000 or more", "1.5 to 2 million"."""

import re
from typing import NamedTuple

from escgoal.data.cells.values import number_of
from escgoal.data.layouts import headers

_SCALES = {"k": 1e3, "thousand": 1e3, "m": 1e6, "mil": 1e6, "million": 1e6}
_BOUND = r"(\.?\d(?:[\d.,'’]|(?<=\d) (?=\d{3}\b))*(?<![.,]))(?: ?(k|thousand|m|mil|million)\b\.?)?"
_GOAL = re.compile(rf"(?P<before>\D*?){_BOUND}(?: ?(?:[-–—−]+|to|and) ?{_BOUND})?(?P<after>\D*)", re.IGNORECASE)
_NOT_A_LOWER_BOUND = re.compile(
    r"[<≤~≈%#]|\b(less|fewer|under|below|up to|at most|max\w*|about|upper)\b", re.IGNORECASE
)
DOTTED = re.compile(r"(?<![\d.,])[1-9]\d{0,2}\.\d{3}(?![\d.,])")
NO_GOAL = re.compile(r"\W*(eliminat|discontinu|rescind|remov|dropp|retir)\w*\W*", re.IGNORECASE)
NOT_IN_FORCE = re.compile(r"\b(?:eliminat|discontinu|rescind|propos)\w*", re.IGNORECASE)
_TYPES = frozenset({"beg", "seg", "oeg", "irg"})
_PLAIN_WORDS = headers.set_of(
    "beg seg oeg irg lbbeg lbseg lboeg lb lower bound biological sustainable optimal escapement goal inriver in river "
    "run range point threshold minimum min at least or more and to over above greater than fish spawners k m mil "
    "thousand million"
)


class GoalWords(NamedTuple):
    """`in_fish` is true where the words give their own scale, so that no multiplier applies."""

    type: str | None
    lower: float
    upper: float | None = None
    in_fish: bool = False


def goal_type(text: str) -> str | None:
    words, key = headers.words(text), headers.key(text)
    if "irg" in words or "inriver" in key:
        return "inriver"
    spelt_out = {"beg": "biological", "seg": "sustainable", "oeg": "optimal"}
    return next((kind.upper() for kind, word in spelt_out.items() if {kind, f"lb{kind}", word} & set(words)), None)


def word_not_read(text: str) -> str | None:
    """A word in a goal's cell that its type and bounds do not carry, such as "discontinued", "odd" or a second type."""
    words = [word for word in headers.words(text) if word.isalpha() and len(word) > 1]
    types = list(dict.fromkeys(word for word in words if word in _TYPES))
    if len(types) > 1:
        return next(word for word in types if word.upper() != goal_type(text))
    return next((word for word in words if word not in _PLAIN_WORDS), None)


def goal_in_words(text: str, decimal: str = ".") -> GoalWords | None:
    """None unless the text is one lower bound or one range."""
    match = _GOAL.fullmatch(text.strip())
    if not match or _NOT_A_LOWER_BOUND.search(f"{match['before']} {match['after']}") or match["before"].endswith("-"):
        return None
    lower_text, lower_scale, upper_text, upper_scale = match.group(2, 3, 4, 5)
    lower, upper = number_of(lower_text, decimal), number_of(upper_text, decimal) if upper_text else None
    if not lower or (upper_text and not upper):
        return None
    if upper and upper_scale and not lower_scale and lower.value <= upper.value:
        lower_scale = upper_scale
    return GoalWords(
        goal_type(f"{match['before']} {match['after']}"),
        _scaled(lower.value, lower_scale),
        _scaled(upper.value, upper_scale) if upper else None,
        bool(lower_scale or upper_scale),
    )


def _scaled(value: float, word: str | None) -> float:
    return float(f"{value * _SCALES.get((word or '').casefold(), 1):.14g}")
