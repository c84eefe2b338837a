"""The page's boxes and menus: what each shows, and the keys of escgoal.toml that it changes."""

import datetime
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from escgoal.data.cells.values import text_of
from escgoal.data.review.goals import finding_of
from escgoal.problems import InputError
from escgoal.reports.page.state import SheetOnPage, State
from escgoal.spec import editing
from escgoal.spec.toml import Raw
from escgoal.stock import Stock
from escgoal.stock.names import name_key

# The keys of a [[finding]] that say which stock it is about.
_NAMING = ("stock", "species", "area", "line")


def _words(text: str) -> str | None:
    return " ".join(text.split()) or None


@dataclass(frozen=True)
class Field:
    """`parse` makes a key's value of what was typed, and `write` puts that in the file's text. None removes the key."""

    shown: str
    write: Callable[[str, Any], str]
    parse: Callable[[str], Any] = _words


def _at(*path: str | int) -> Callable[[str, Any], str]:
    return lambda text, value: editing.with_key(text, path, value)


def _lines(text: str) -> list[str] | None:
    return list(filter(None, map(_words, text.splitlines()))) or None


def _people(text: str) -> list[Raw] | None:
    """A line for each, with any title after the first comma."""
    parts = (line.partition(", ") for line in _lines(text) or ())
    return [{"name": name} | ({"title": title} if title else {}) for name, _, title in parts] or None


def _date(text: str) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(text) if text else None
    except ValueError:
        raise InputError(f'"{text}" is not a date. Choose one from the calendar.') from None


def number(text: str) -> float | None:
    try:
        value = float(text) if text.strip() else None
    except ValueError:
        raise InputError(f'"{text}" is not a number. Type it in figures, with no commas.') from None
    return int(value) if value is not None and value.is_integer() else value


def of_headings(state: State) -> dict[str, Field]:
    memo, report = state.settings.memo, state.settings.report
    people = {"to": memo.recipients, "from": memo.senders, "thru": memo.through}
    thru = "through" if "through" in state.raw.get("memo", {}) else "thru"
    words = {
        "review.area": state.settings.review.area, "memo.subject": memo.subject, "memo.phone": memo.phone,
        "report.title": report.title, "report.number": report.number,
    }  # fmt: skip
    return {
        **{key: Field(value or "", _at(*key.split("."))) for key, value in words.items()},
        **{
            f"memo.{key}": Field("\n".join(map(str, value)), _at("memo", thru if key == "thru" else key), _people)
            for key, value in people.items()
        },
        "report.authors": Field("\n".join(report.authors), _at("report", "authors"), _lines),
        "date": Field(str(state.settings.date or ""), _at("date"), _date),
    }


def of_sheet(sheet: SheetOnPage) -> dict[str, Field]:
    """For one that is listed."""
    if not (sheet.tab and (entry := sheet.tab.entry)):
        return {}
    at, keys = partial(_at, "table", entry.number - 1), entry.keys
    return {
        "holds": Field(entry.place.holds or "", at("holds")),
        "name": Field(str(keys.get("name", "")), at("name")),
        "species": Field(str(keys.get("species", "")).casefold(), at("species")),
        "combine": Field(str(keys.get("combine", "")), at("combine")),
        "multiplier": Field(
            text_of(float(keys["multiplier"])) if keys.get("multiplier") else "", at("multiplier"), number
        ),
    }


def of_stock(state: State, stock: Stock) -> dict[str, Field]:
    sheet, model, finding = state.sheet_of(stock), stock.spec.model, finding_of(stock)
    first, last = model.years or (None, None)

    def at(key: str) -> Callable[[str, Any], str]:
        if sheet and sheet.tab and sheet.tab.entry:
            return _at("table", sheet.tab.entry.number - 1, *key.split("."))
        return _at("set", f"{stock.cures.file}:{key}")

    def years(start: float | None, end: float | None) -> list[float] | None:
        return [start or stock.years[0], end or stock.years[-1]] if start or end else None

    def words(key: str) -> Callable[[str, Any], str]:
        return lambda text, value: with_finding(text, stock, {key: value})

    return {
        "curve": Field(model.curve, at("model.curve")),
        "errors": Field(model.errors, at("model.errors")),
        "first": Field(str(first or ""), at("model.years"), lambda text: years(number(text), last)),
        "last": Field(str(last or ""), at("model.years"), lambda text: years(first, number(text))),
        "rule": Field(stock.spec.rule.name or "", at("rule.name")),
        "reason": Field((finding and finding.reason) or "", words("reason")),
        "concern": Field(stock.spec.concern or "", words("concern")),
        "measures": Field(stock.spec.measures or "", words("measures")),
        "description": Field(stock.spec.description or "", words("description")),
    }


def stated_for(raw: Raw, stock: Stock) -> tuple[int, Raw]:
    """The stock's [[finding]] and its position; or nothing, at the position that a new one would have."""
    findings = raw.get("finding", [])
    for position, entry in enumerate(findings):
        key = name_key(str(entry.get("stock", "")), entry.get("species"))
        is_in_area = str(entry.get("area", stock.spec.area)).casefold() == str(stock.spec.area).casefold()
        if key._replace(line=entry.get("line", key.line)).fits(stock.key) and is_in_area:
            return position, entry
    return len(findings), {}


def with_finding(text: str, stock: Stock, keys: Raw) -> str:
    """An entry that is left with nothing to say goes."""
    position, old = stated_for(tomllib.loads(text), stock)
    names = dict(zip(_NAMING, (stock.system, stock.species, stock.spec.area, stock.line), strict=True))
    new = {key: value for key, value in ((old or names) | keys).items() if value is not None}
    says_something = bool(new.keys() - _NAMING)
    if not (old and says_something):
        return editing.with_key(text, ("finding", position), new if says_something else None)
    for path, value in editing.differences(old, new, ("finding", position)):
        text = editing.with_key(text, path, value)
    return text
