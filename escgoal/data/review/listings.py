"""Listings as stocks of concern, from a column of words or from a table of their own."""

import re

from escgoal.data.cells.values import year_of
from escgoal.data.plain import PlainCell, PlainRow, PlainTable
from escgoal.data.review.accounts import WordsRead
from escgoal.data.review.concerns import LEVEL, is_to_list, with_words, without_recommendation
from escgoal.data.review.goals import with_keys
from escgoal.problems import InputError, at
from escgoal.spec.goals import Listing
from escgoal.spec.toml import validated
from escgoal.stock import Stock

_YEAR = re.compile(r"\b\d{4}\b")
_SHORT_SPAN = re.compile(r"(\d{4})[-–](\d\d)\b")
_NOT_LISTED = ("", "no", "none", "not listed", "na", "n/a", "-", "–")
_NO_DATE = (*_NOT_LISTED, "present", "current")
_ENDED = re.compile(r"delisted|removed|until", re.IGNORECASE)
_HEADERS = {
    "level": re.compile(r"level( of concern)?|(stock of )?concern|listing|(soc|concern) (type|level)", re.IGNORECASE),
    "since": re.compile(r"(date |year )?listed|since|list(ing)? (date|year)", re.IGNORECASE),
    "until": re.compile(r"(date |year )?(de-?listed|removed)|until|de-?list(ing)? (date|year)", re.IGNORECASE),
    "concern": re.compile(
        r"((stock of )?concern |soc |listing |staff )?(recommendation|finding)|action", re.IGNORECASE
    ),
    "measures": re.compile(r"(management )?measures( taken)?|management actions|action plan", re.IGNORECASE),
}


def with_listings(stock: Stock, cell: PlainCell) -> Stock:
    """Such as "Management concern since 2017", "Yield, 2012-2016; management, 2016" or "Yield 2012; delist"."""
    listed, recommended = without_recommendation(cell.text)
    stock = with_words(stock, "concern", recommended, cell.place, cell.cures.skip)
    try:
        return _added(stock, _in_words(listed, cell.place))
    except InputError as error:
        raise error.offering({"To leave it out": cell.cures.skip}) from None


def _added(stock: Stock, listings: list[Listing]) -> Stock:
    return with_keys(stock, listing=list(dict.fromkeys([*stock.spec.listing, *listings])))


def _in_words(text: str, place: str) -> list[Listing]:
    if text.strip().casefold() in _NOT_LISTED:
        return []
    found = []
    for part in re.split(r";(?=[^;]*(?:yield|management|conservation))", text, flags=re.IGNORECASE):
        levels, years = LEVEL.findall(part), _YEAR.findall(part)
        undated_end = _ENDED.search(part) and len(years) < 2
        if len(levels) != 1 or len(years) > 2 or undated_end or _SHORT_SPAN.search(part):
            words = (
                f'"{text}" is not understood as a listing. Give the level (yield, management or conservation) '
                'and the years in full, as in "Management 2017" or "Yield 2012-2018".'
            )
            raise InputError(at(place, words))
        found.append(validated(Listing, dict(zip(("level", "since", "until"), levels + years, strict=False)), place))
    return found


def _columns(table: PlainTable) -> dict[str, int]:
    """By the whole header, or by its lowest row."""
    names = [(i, name) for i, whole in enumerate(table.headers) if whole for name in (whole, table.source.aliases[i])]
    found = {
        role: i for role, known in _HEADERS.items() for i, name in names if known.fullmatch(name.replace("_", " "))
    }
    if "level" not in found and "since" in found:
        of_levels = (i for i, _ in names if table.texts(i) and all(map(LEVEL.match, table.texts(i))))
        found |= {"level": level} if (level := next(of_levels, None)) is not None else {}
    return found


def is_listings_table(table: PlainTable) -> bool:
    return "level" in _columns(table)


def is_plainly_listings(table: PlainTable) -> bool:
    """Whether it has their dates too, and any column of recommendations is about them and not about goals."""
    columns = _columns(table)
    said = table.texts(columns["concern"]) if "concern" in columns else []
    about_goals = any(re.search(r"[BSO]EG|eliminat|\d-\d|\d,\d", text, re.IGNORECASE) for text in said)
    return {"level", "since"} <= set(columns) and not about_goals


def listings_read(table: PlainTable) -> WordsRead:
    used = dict.fromkeys(_columns(table).values(), "a stock-of-concern listing")
    return WordsRead(table, used, lambda text: bool(LEVEL.match(text)), holds_findings=False)


def with_row(stock: Stock, table: PlainTable, row: PlainRow) -> Stock:
    cells = {role: row.cells[i] for role, i in _columns(table).items()}
    for key in (key for key in ("concern", "measures") if key in cells):
        cell = cells.pop(key)
        stock = with_words(stock, key, cell.text.strip(" -–"), cell.place, cell.cures.skip)
    level = cells.pop("level")
    dates = {role: cell for role, cell in cells.items() if cell.text.casefold() not in _NO_DATE}
    if not dates and stock.spec.concern and LEVEL.fullmatch(level.text) and is_to_list(stock.spec.concern):
        has_level = LEVEL.search(stock.spec.concern)
        return stock if has_level else with_keys(stock, concern=f"{level.text}: {stock.spec.concern}")
    if not dates:
        return with_listings(stock, level)
    try:
        if "since" not in dates:
            raise InputError(at(row.place, "the year of listing is not given. Add it, in a column headed Listed."))
        years = [year for cell in dates.values() for year in _years_in(cell)]
        return _added(stock, _in_words(" ".join([level.text, *years]), level.place))
    except InputError as error:
        raise error.offering({"To leave the row out": row.skip}) from None


def _years_in(cell: PlainCell) -> list[str]:
    """A cell under Listed may give the whole span."""
    years = _YEAR.findall(cell.text)
    if len(years) == 1 and not _SHORT_SPAN.fullmatch(cell.text):
        return years
    if re.fullmatch(r"\d{4} ?(?:[-–]|to) ?\d{4}", cell.text):
        return years
    if cell.number and (year := year_of(cell.number)):
        return [str(year)]
    choices = {f"If it is {year}": cell.cures.read_as(year) for year in years}
    raise InputError(at(cell.place, f'"{cell.text}" is not one year in four digits.', choices))
