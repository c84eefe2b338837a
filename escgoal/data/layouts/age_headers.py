"""Headers that name an age: European (1.3), total (Age 5) or Gilbert-Rich (5₂)."""

import datetime
import re
from collections.abc import Mapping
from functools import lru_cache

from escgoal.data.cells.grid import Cell
from escgoal.data.cells.marks import SURE_MARK
from escgoal.data.cells.values import text_of
from escgoal.stock.series import Age

_MONTHS = ["jan", "feb", "mar", "apr", "may"]
_OLDEST_AT_SEA = 7
_QUANTITY = (
    "returns?|recruits?|rec|run|escapement|esc|spawners|harvest|catch|count|number|fish|prop(?:ortion)?|pct|percent"
)
_LEADING_WORD = "total|returns?|recruits?|rec|prop|pct|percent|at|age[sd]?|[arxpn]"
_BEFORE = rf"(?:(?:{_QUANTITY})[\W_]*?(?=.*age)|(?:{_LEADING_WORD})[\W_]*?)*"
_AFTER = r"\+?(?:[\W_]*(?:pct|percent|prop|yr|yo|years?|olds?|[a-f]))*"
_AFTER_AGE = rf"(?:[\W_]*(?:total|{_QUANTITY}))*"
_AGE = re.compile(
    rf"{_BEFORE}(?:(?P<fresh>[0-4])?[.,](?P<ocean>\d(?:\d{{6,}})?)0*|(?P<f>[0-4])[-_ ]?(?P<o>[1-7])"
    rf"|(?P<total>[1-9])(?:\.0+)?){_AFTER}(?P<quantity>{_AFTER_AGE})"
)
_TWO_FIGURES = re.compile(
    rf"{_BEFORE}(?P<first>[2-8])(?P<between>[-_ .(]|sub|(?=[₁-₄]))?(?P<second>[1-4₁-₄])\)?{_AFTER}{_AFTER_AGE}"
)
_MOST_FRESH_YEARS, _MOST_OCEAN_YEARS = 4, 6
_LONGEST_HEADER = 40
_MOST_POOLED = 4
# Between the two commonest total ages, and a little nearer 5.
_COMMON_AGE = 4.6


@lru_cache(maxsize=2**14, typed=True)
def header_text(cell: Cell) -> str:
    """A header as text. Excel turns the age 1.2 into 1 February in some locales; this turns it back."""
    if isinstance(cell, datetime.date) and cell.day <= _MOST_FRESH_YEARS and cell.month <= _MOST_OCEAN_YEARS:
        return f"{cell.day}.{cell.month}"
    text = text_of(cell)
    if (match := re.fullmatch(r"0?([1-4])[-. ]+([a-z]{3})", text.casefold())) and match[2] in _MONTHS:
        return f"{match[1]}.{_MONTHS.index(match[2]) + 1}"
    return text


def _plain(header: str) -> str:
    text = re.sub(rf"{SURE_MARK}|\([a-z]\)", "", header).casefold()
    text = re.sub(r"^[-(]([0-4]\.[0-7])\)?$", r"\1", text)  # Excel takes (1.2) for a negative number.
    text = re.sub(r"\((%|n|fish|pct|percent|count|[a-z ]*(?:thousands|millions)[a-z ]*)\)|%", "", text).strip()
    return re.sub(r"(?<=[a-z])\.(?=\d(?:$|\D|\.\d))", " ", text)


@lru_cache(maxsize=2**14)
def age_of(header: str) -> Age | None:
    """The age that a header names, taken alone. `ages_among` also weighs its neighbours."""
    return _european_or_total(header) or _gilbert_rich(header)


def _european_or_total(header: str) -> Age | None:
    text = _plain(header)
    match = _AGE.fullmatch(text) if len(text) < _LONGEST_HEADER else None
    # "Age 4 recruits" is an age, but "4 harvest" may be a district's.
    if not match or (match["quantity"] and "age" not in text and match["total"]):
        return None
    if match["total"] or match["ocean"] == "0":
        total = int(match["total"] or match["fresh"] or 0)
        return Age(total, str(total)) if total else None
    ocean = int(match["o"]) if match["o"] else round(float(f"0.{match['ocean']}") * 10)
    return european(int(match["fresh"] or match["f"] or 0), ocean) if ocean <= _OLDEST_AT_SEA else None


def european(fresh: int, ocean: int) -> Age:
    return Age(fresh + ocean + 1, f"{fresh}.{ocean}")


def _gilbert_rich(header: str) -> Age | None:
    """The first figure is the total age, and the second the year of life in which the fish went to sea."""
    match = _TWO_FIGURES.fullmatch(text) if len(text := _plain(header)) < _LONGEST_HEADER else None
    if not match:
        return None
    total, seaward = int(match["first"]), "1234₁₂₃₄".index(match["second"]) % 4 + 1
    return european(seaward - 1, total - seaward) if total >= seaward else None


def gilbert_rich_ages(headers: Mapping[int, str]) -> dict[int, Age]:
    """The ages in Gilbert-Rich notation, if every header that reads as an age can be read so."""
    found = {i: age for i, header in headers.items() if (age := _gilbert_rich(header))}
    return found if all(i in found for i, header in headers.items() if age_of(header)) else {}


def is_gilbert_rich(headers: Mapping[int, str]) -> bool:
    """Few salmon spend four winters in fresh water, and none five, so 42 or 5.2 is not a European age."""
    ages = gilbert_rich_ages(headers)
    has_subscripts = any(re.search("[₁-₄]|sub", headers[i]) for i in ages)
    return has_subscripts or (
        len(ages) > 1 and any(age.total >= (5 if re.search(r"\d\.\d", headers[i]) else 4) for i, age in ages.items())
    )


def ages_among(headers: Mapping[int, str]) -> dict[int, Age]:
    if is_gilbert_rich(headers):
        return gilbert_rich_ages(headers)
    found = {i: age for i, header in headers.items() if (age := _european_or_total(header))}
    if any("." in age.label for age in found.values()):
        # Beside European ages, 1.0 is a jack that never wintered at sea. A spreadsheet shows that number as 1.
        jacks = [i for i in found if re.search(r"(?<![\d.])[1-3][.,]0\b|^[12]$", _plain(headers[i]))]
        found |= {i: european(found[i].total, 0) for i in jacks}
    return found


def pooled_age(header: str) -> int | None:
    """A guess at a pooled column such as p.34 or 678: the age in the pool that is nearest the common ones."""
    figures = [int(figure) for figure in re.findall(r"\d", header)]
    if not figures or len(figures) > _MOST_POOLED or figures != sorted(set(figures)) or figures[0] < 2:
        return None
    return min(figures, key=lambda age: abs(age - _COMMON_AGE))
