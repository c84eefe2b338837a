"""How numbers are written. Templates use these as filters."""

import math
import re
from collections.abc import Callable, Iterable, Sized
from functools import partial

from markupsafe import Markup

from escgoal.problems import spans
from escgoal.reports.typesetting.estimates import of_estimates

ABSENT = "–"
_WAYS_OF_COUNTING = (
    r"(Aerial|Boat|Count|Expan|Fish|Foot|Ground|Helicopter|Mark|Peak|Run|Snorkel|Sonar|Tower|Video|Weir)"
)
_WORDS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
# A smaller change would be printed as 0%.
_NO_CHANGE = 0.005
# Python rounds a half to the even digit. A reader, or a spreadsheet, makes 5 of 8 into 63%.
_HALF_UP = 1 + 1e-12
_HALF_A_PERCENT = 0.005
_TOO_MANY_DIGITS = 1e10


def _minus(text: str) -> str:
    return text.lstrip("-") if not text.strip("-0.,%") else text.replace("-", "−")


def _absent(value: float | None) -> bool:
    return value is None or not math.isfinite(value)


def count(value: float | None) -> str:
    """An observed count or a goal's bound, in full."""
    if value is None or _absent(value):
        return ABSENT
    return _minus(f"{value:,.0f}" if abs(value) >= 100 else f"{value:,.2f}".rstrip("0").rstrip("."))


def whole(value: float) -> str:
    """A product as a reader would round it."""
    return count(math.floor(value * _HALF_UP + 0.5))


def millions(value: float) -> str:
    """A number of millions, with the decimals that it needs and at least one."""
    return re.sub(r"0{1,5}$", "", f"{value / 1e6:,.6f}")


def compact(value: float | None) -> str:
    """For a screen: 2.5M, where nothing is lost by that."""
    is_round = value is not None and value >= 1e6 and not value % 10_000
    return f"{value / 1e6:g}M" if value and is_round else count(value)


@of_estimates
def significant(value: float | None, digits: int = 3, smallest: float = 1e-3) -> str:
    if value is None or _absent(value):
        return ABSENT
    if value and not smallest <= abs(value) < _TOO_MANY_DIGITS:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return Markup("{}\u00a0×\u00a010<sup>{}</sup>").format(_minus(mantissa), _minus(str(int(exponent))))
    value = float(f"{value:.{digits}g}")
    return _minus(f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0) if value else 0}f}")


def fish(value: float | None) -> str:
    """An estimated number of fish: three significant digits, and no fractions of a fish."""
    return fixed(value, 0) if value is not None and abs(value) < 100 else significant(value)


@of_estimates
def fixed(value: float | None, places: int = 2) -> str:
    return ABSENT if value is None or _absent(value) else _minus(f"{value:,.{places}f}")


@of_estimates
def percent(value: float | None) -> str:
    """A share. It is written 0% or 100% only when it is exactly that."""
    if value is None or _absent(value):
        return ABSENT
    if 0 < value < _HALF_A_PERCENT:
        return "<1%"
    return ">99%" if 1 - _HALF_A_PERCENT <= value < 1 else _minus(f"{value * _HALF_UP:,.0%}")


def chance(value: float | None) -> str:
    """An estimated probability, which is never certain."""
    return ABSENT if value is None else percent(min(max(value, 1e-9), 1 - 1e-9))


def p_value(value: float | None) -> str:
    return "<0.001" if value is not None and value < 0.001 else fixed(value, 3)


def plain(value: float) -> str:
    """A number that the user gave, as they gave it."""
    return _minus(f"{value:,.10g}") if not value or 1e-3 <= abs(value) < _TOO_MANY_DIGITS else significant(value)


def parameter_text(name: str, value: float | None) -> str:
    if name.startswith(("S_", "MSY")):
        return fish(value)
    if name == "beta":
        return significant(value, smallest=1)
    if name.startswith(("U_", "maturity", "share")):
        return percent(value)
    return fixed(value) if name.startswith(("ln_alpha", "phi", "fork_phi")) or "sigma" in name else significant(value)


def joined(items: Iterable[object], word: str = "and") -> Markup:
    parts = [Markup.escape(item) for item in items]
    if len(parts) < 3:
        return Markup(" {} ").format(word).join(parts)
    return Markup("{}, {} {}").format(Markup(", ").join(parts[:-1]), word, parts[-1])


def years(values: Iterable[int], step: int = 1) -> Markup:
    return joined(spans(values, step, "–"))


def year_list(values: Iterable[int], step: int = 1) -> str:
    return ", ".join(spans(values, step, "–")) or ABSENT


def span(values: Iterable[int]) -> str:
    ordered = sorted(values)
    return str(ordered[0]) if ordered[0] == ordered[-1] else f"{ordered[0]}–{ordered[-1]}"


def _size(some: int | Sized) -> int:
    return len(some) if isinstance(some, Sized) else some


def several(some: int | Sized) -> bool:
    return _size(some) > 1


def _noun(some: int | Sized, singular: str, many: str | None) -> str:
    return singular if _size(some) == 1 else many or f"{singular}s"


def plural(some: int | Sized, singular: str, many: str | None = None) -> str:
    """The word that suits this many things, or a list of them."""
    return _noun(some, singular, many)


def spelled(some: int | Sized, beside: int | Sized = 0, *, in_words: bool = False) -> str:
    """Memos spell out one to nine, unless it stands `beside` a larger number: "four of five", but "4 of 12"."""
    number = _size(some)
    return _WORDS[number] if in_words and max(number, _size(beside)) < len(_WORDS) else f"{number:,}"


def counted(some: int | Sized, singular: str, plural: str | None = None, *, in_words: bool = False) -> str:
    return f"{spelled(some, in_words=in_words)} {_noun(some, singular, plural)}"


def direction(change: float) -> str:
    if abs(change) < _NO_CHANGE:
        return "same"
    return "up" if change > 0 else "down"


@of_estimates
def signed(change: float | None) -> str:
    if change is None:
        return ABSENT
    return "0%" if abs(change) < _NO_CHANGE else _minus(f"{change:+,.0%}")


def ordinal(number: int) -> str:
    if number % 100 in (11, 12, 13):
        return f"{number}th"
    return f"{number}{ {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th') }"


def capital(text: str) -> str:
    """The first letter raised, and the rest left as it is."""
    text = text.strip()
    return text[:1].upper() + text[1:]


def uncapital(text: str) -> str:
    return text[:1].lower() + text[1:]


def common_noun(method: str) -> str:
    """A way of counting as a table gives it, inside a sentence. A maker's name, such as Bendix, keeps its capital."""
    return uncapital(method) if re.match(_WAYS_OF_COUNTING, method) else method


def opening(text: str) -> str:
    """A count at the start of a sentence, which must not begin with a numeral."""
    number, _, rest = text.partition(" ")
    if number.isdecimal() and int(number) < len(_WORDS):
        return capital(f"{_WORDS[int(number)]} {rest}")
    return f"In all, {text}" if number[0].isdecimal() else capital(text)


FILTERS: dict[str, Callable[..., object]] = {
    function.__name__: function
    for function in (
        count,
        millions,
        whole,
        significant,
        fish,
        fixed,
        percent,
        chance,
        p_value,
        plain,
        joined,
        years,
        year_list,
        span,
        counted,
        plural,
        spelled,
        direction,
        signed,
        ordinal,
        capital,
        uncapital,
        common_noun,
        opening,
    )
}
MEMO_FILTERS = FILTERS | {"spelled": partial(spelled, in_words=True), "counted": partial(counted, in_words=True)}
