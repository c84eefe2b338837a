"""Which columns of a table are headed as ages."""

import re
from collections import Counter
from dataclasses import dataclass

from escgoal.data.cells.addresses import letter
from escgoal.data.cells.values import is_missing
from escgoal.data.columns.arithmetic import arithmetic
from escgoal.data.layouts import headers
from escgoal.data.layouts.age_headers import ages_among, european, gilbert_rich_ages, is_gilbert_rich, pooled_age
from escgoal.data.layouts.table import Table
from escgoal.problems import Cure, InputError, at, quoted
from escgoal.spec.cures import Value
from escgoal.stock.series import Age

_LARGEST_PERCENT = 110


@dataclass(frozen=True)
class AgeColumns:
    """Where the headers leave a `doubt`, `ages` is the likeliest reading, and `other` another."""

    ages: dict[int, Age]
    doubt: str = ""
    column: int = 0
    other: str | dict[int, Age] | None = None

    def question(self, table: Table, section: str) -> str:
        """`section` is the table of keys that the ages belong in."""
        readings = [self.ages, *([self.other] if isinstance(self.other, dict) else [])]
        choices = {f"To read {_in_words(table, ages)}": _cure(table, section, ages) for ages in readings}
        if isinstance(self.other, str):
            choices["To leave it out"] = table.cures.on_table("ignore", self.other)
        return at(table.header_place(self.column), self.doubt, choices)


def _in_words(table: Table, ages: dict[int, Age]) -> str:
    return f"{quoted(map(table.name, ages))} as total ages {', '.join(str(age.total) for age in ages.values())}"


def _cure(table: Table, section: str, ages: dict[int, Age]) -> Cure:
    columns: dict[str, Value] = {table.name(i): age.total for i, age in ages.items()}
    return table.cures.set(f"{section}.columns", columns)


def age_columns(table: Table) -> AgeColumns:
    whole = table.whole
    return whole.once(("ages", frozenset(whole.ignored_columns)), lambda: _age_columns(whole))


def _age_columns(table: Table) -> AgeColumns:
    others = {table.year_column, *table.ignored_columns, *table.described}
    names = {i: header for i, header in enumerate(table.headers) if i not in others}
    found = ages_among(names)
    if not found:
        return AgeColumns({})
    beside = range(min(found) - 1, max(found) + 2)
    strangers = [i for i in beside if i in names and i not in found and _may_be_an_age(table, i, found)]
    pooled = {i: age for i in sorted([*found, *strangers]) if (age := pooled_age(names[i]))}
    is_mixed = len({"." in age.label for age in found.values()}) > 1
    if (is_mixed or strangers) and len(set(pooled.values())) == len(found) + len(strangers):
        doubt = f"the columns {quoted(names[i] for i in pooled)} do not all read as ages, and some may pool several."
        return AgeColumns({i: Age(age, str(age)) for i, age in pooled.items()}, doubt, min(pooled))
    if repeated := [label for label, count in Counter(age.label for age in found.values()).items() if count > 1]:
        both = [i for i, age in found.items() if age.label == repeated[0]]
        first, last = ({age: i for i, age in order} for order in (reversed(found.items()), found.items()))
        doubt = (
            f"the columns {quoted(names[i] for i in both)} are each age {repeated[0]}, so there are two sets of ages."
        )
        return AgeColumns(_by_column(first), doubt, both[-1], _by_column(last))
    if is_mixed:
        doubt = "some columns are European ages (1.3) and others total ages (5), so fish may be counted twice."
        return AgeColumns({i: age for i, age in found.items() if "." in age.label}, doubt, min(found), found)
    if (
        len(found) > 1
        and not is_gilbert_rich(names)
        and all(re.search(r"(?<![\d.])(21|3[12])$|4\.[1-3]$|3\.[12]$", names[i]) for i in found)
    ):
        doubt = "the ages may be Gilbert-Rich ages, where 32 is a fish of total age 3, or European ones."
        return AgeColumns(gilbert_rich_ages(names) or found, doubt, min(found), found)
    if strangers:
        stranger = strangers[0]
        doubt = f'"{names[stranger]}" stands among the ages but does not read as one (column {letter(stranger)}).'
        figures = [int(figure) for figure in re.findall(r"\d", names[stranger])]
        guess = {stranger: european(*figures)} if len(figures) == 2 and sum(figures) < 10 else {}
        return AgeColumns(
            dict(sorted((found | guess).items())), doubt, stranger, table.name(stranger) if guess else None
        )
    return AgeColumns(found)


def _by_column(columns: dict[Age, int]) -> dict[int, Age]:
    return dict(sorted((i, age) for age, i in columns.items()))


def _may_be_an_age(table: Table, column: int, found: dict[int, Age]) -> bool:
    header = table.headers[column]
    if (headers.is_known(header) and "age" not in headers.words(header)) or not table.holds_numbers(column):
        return False
    if headers.derivation(header) in ("error", "label") or headers.TOTALS.intersection(headers.words(header)):
        return False
    sums = arithmetic(table)
    is_a_rate_beside_fish = sums.added([column]).max() < 1 and sums.added(list(found)).max() > _LARGEST_PERCENT
    if is_a_rate_beside_fish:
        return False
    is_unheaded = is_missing(header) and column > (table.year_column or 0)
    has_an_ages_figures = bool(re.search(r"\d", header)) and not re.fullmatch(r"(?!age)[a-z]{3,}\d", header.casefold())
    return has_an_ages_figures or (len(found) > 1 and (min(found) < column < max(found) or is_unheaded))


def chosen_ages(
    table: Table, section: str, columns: list[str] | dict[str, int] | None, span: tuple[int, int] | None = None
) -> dict[int, Age]:
    """The columns that a stock file names, or else those whose headers read as ages."""
    if isinstance(columns, dict):
        return {table.column(name): Age(age, str(name)) for name, age in columns.items()}
    if not columns:
        found = age_columns(table)
        if found.doubt:
            raise InputError(found.question(table, section))
        if found.ages:
            return found.ages
    indices = [table.column(name) for name in columns or ()]
    read = ages_among({i: table.headers[i] for i in indices})
    if indices and len(read) == len(indices):
        return read
    if indices and span and span[1] - span[0] + 1 == len(indices):
        return {i: Age(age, str(age)) for age, i in enumerate(indices, span[0])}
    indices = (
        indices or [i for i in table.number_columns if not headers.is_known(table.headers[i])] or table.number_columns
    )
    fault = (
        f"the columns {', '.join(columns)} do not all read as ages"
        if columns
        else "no header reads as an age, such as 1.3 or Age 5"
    )
    example = {i: Age(age, "") for age, i in enumerate(indices[:9], span[0] if span else 3)}
    choices = {f"To read {_in_words(table, example)}": _cure(table, section, example)}
    raise InputError(at(table.sheet.place(), f"{fault}. Give each column its total age.", choices))


def year_kind(table: Table) -> str | None:
    """ "brood" or "calendar", where the header of the years says so."""
    key = headers.key(table.headers[table.year_column or 0])
    if "brood" in key or key in ("by", "byr", "byear", "bryr", "bryear"):
        return "brood"
    return "calendar" if key.endswith(("returnyear", "runyear", "calendaryear")) else None
