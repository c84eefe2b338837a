"""The units that a header, a title or a note claims for its numbers."""

import re

UNIT_WORDS = frozenset(
    {
        "thousands",
        "thousand",
        "thous",
        "millions",
        "million",
        "mil",
        "hundreds",
        "x",
        "1000",
        "000",
        "000s",
        "1000s",
        "k",
    }
)
UNITS_IN_WORDS = re.compile(
    r"\((?:in |x ?)?(?:thousands|millions|1,?000'?s?)(?: of fish)?\)|\bin (?:thousands|millions)(?: of fish)?\b",
    re.IGNORECASE,
)
_MULTIPLIERS = {
    times: re.compile(pattern, re.IGNORECASE)
    for times, pattern in {
        1e6: r"(?<![a-z])millions?(?![a-z])|\(mil\.?\)|(?<!\d)10(?:\^6|⁶)|[x×*] ?1,?000,?000(?![\d,])",
        1e3: r"(?<![a-z])thous(?:ands?)?(?![a-z])|[x×*] ?1,?000(?![\d,])|(?<![\d,])1?,?000'?s|\('?000\)|[_(]k\)?$"
        r"|(?<!\d)10(?:\^3|³)",
        1e2: r"(?:in |\()hundreds(?![a-z])|(?<![a-z])[x×*] ?100(?![\d,%])",
    }.items()
}


def stated_multiplier(text: str) -> float | None:
    """The units that a header or title claims, such as thousands of fish."""
    return next((times for times, pattern in _MULTIPLIERS.items() if pattern.search(text)), None)


def units_of(text: str) -> str:
    """What to add to a header so that it claims the same units as this text."""
    return {1e2: " (hundreds)", 1e3: " (thousands)", 1e6: " (millions)"}.get(stated_multiplier(text) or 1, "")
