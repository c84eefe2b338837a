"""Works out how a sheet is laid out, and so which way to read it."""

from collections import Counter
from collections.abc import Callable
from itertools import islice

from escgoal.data.cells import ledger, values
from escgoal.data.cells.addresses import letter, lettered_column
from escgoal.data.layouts import goal_headers, headers
from escgoal.data.layouts.age_headers import age_of, header_text
from escgoal.data.layouts.by_stock import read_by_stock
from escgoal.data.layouts.by_year import read_by_year
from escgoal.data.layouts.header_rows import MOST_HEADER_ROWS, Header, read_header
from escgoal.data.layouts.listing import read_listing
from escgoal.data.layouts.long_form import spread
from escgoal.data.layouts.sheet import Sheet
from escgoal.data.layouts.table import Table
from escgoal.data.layouts.unheaded import choice_of_headers, given_header
from escgoal.data.layouts.year_headers import run_in_order, years_across
from escgoal.problems import InputError, at

_ROWS_SEARCHED = 200
_LONGEST_HEADER = 30
_ROWS_SAMPLED = 30
_MOST_OFFERED = 3
_FEWEST_UNHEADED_YEARS = 3

Layout = Callable[[Sheet], Table]


class NoTableError(InputError):
    """The sheet holds no table of the kind that was looked for."""


def yearly_table(sheet: Sheet) -> Table:
    """A table of numbers by year, with the years down a column or across the header."""
    if sheet.keys.headers:
        words = "headers is for goals, findings and listings. Name a column of years or counts by its letter."
        raise NoTableError(at(sheet.place(), words))
    top_rows = list(islice(sheet.filled_rows(), _ROWS_SEARCHED))
    for row in top_rows:
        if len(sheet.filled(row)) < 2 and not (row and sheet.filled(row - 1)):
            continue
        if not sheet.keys.year and (year_row := _years_across(sheet, row)) is not None:
            return read_by_stock(sheet, year_row)
        if (column := _year_column(sheet, row)) is not None:
            return spread(read_by_year(sheet, row, column))
    if not (table := _table_without_year_header(sheet, top_rows)):
        raise _no_years(sheet, top_rows)
    table.is_guessed = True
    return table


def goal_table(sheet: Sheet) -> Table:
    def has_goals(names: list[str]) -> bool:
        parts = {part.part for name in names if (part := goal_headers.goal_part(name)) and not part.recommended}
        return "lower" in parts or ("range" in parts and len([name for name in names if name]) > 1)

    if table := _listed(sheet, has_goals):
        return table
    words = "no column holds lower bounds. Head one column lower and another upper."
    raise NoTableError(at(sheet.place(), words, choice_of_headers(sheet)))


def table_of_words(sheet: Sheet) -> Table:
    if table := _listed(sheet, lambda names: any(headers.is_named(name, "stock") for name in names)):
        return table
    words = "no header row has a column Stock or System. Head each column, or name them all in the key headers."
    raise NoTableError(at(sheet.place(), words, choice_of_headers(sheet)))


def _texts(sheet: Sheet, row: int) -> list[str]:
    return [header_text(cell) for cell in sheet.rows[row]] if row < len(sheet.rows) else []


def _listed(sheet: Sheet, is_header: Callable[[list[str]], bool]) -> Table | None:
    def continues(row: int) -> bool:
        texts = [text for text in _texts(sheet, row) if text]
        are_headers = all(
            goal_headers.goal_part(text) or headers.is_known(text) or values.year_of(text) for text in texts
        )
        is_repeated = sheet.rows[row] == sheet.rows[row - 1]
        has_type = any(text.upper() in ("BEG", "SEG", "OEG") for text in texts)
        return len(texts) > 1 and are_headers and not has_type and not is_repeated

    def under(header: Header) -> Table:
        sheet.limits.check_listed(sum(1 for _ in sheet.filled_rows(header.bottom + 1)))
        return read_listing(sheet, header, _name_column(sheet, header.names, header.bottom)).table

    if given := sheet.keys.headers:
        return under(given_header(given)) if is_header(given) else None
    for row in islice(sheet.filled_rows(), _ROWS_SEARCHED):
        names = _texts(sheet, row)
        has_numbers = any(values.is_numeric(name) and not values.year_of(name) for name in names)
        if len(sheet.filled(row)) > 1 and is_header(names) and not has_numbers:
            return under(read_header(sheet, row, sheet.filled(row)[0][1] if names[0] else 0, continues))
    return None


def _name_column(sheet: Sheet, names: tuple[str, ...], bottom: int) -> int | None:
    named = [i for i, name in enumerate(names) if headers.is_named(name, "stock")]
    if named:
        return min(named, key=lambda i: "stock" not in headers.key(names[i]))
    first = sheet.area.left if sheet.area else 0
    is_other = headers.is_known(names[first]) or goal_headers.goal_part(names[first])
    has_words = any(
        isinstance(cell := sheet.cell(row, first), str) and cell[:1].isalpha() for row in sheet.filled_rows(bottom + 1)
    )
    return first if has_words and not is_other else None


def _years_across(sheet: Sheet, row: int) -> int | None:
    """The row of years in a header that begins here."""
    stock = _stock_column(sheet, row)
    # The upper of two header rows may say "Year" over "established", and leave the stocks to the lower.
    if stock is None and _stock_column(sheet, row + 1) is not None and run_in_order(years_across(sheet.rows[row + 1])):
        return row + 1
    for each in range(row, min(row + MOST_HEADER_ROWS, len(sheet.rows))):
        years = years_across(sheet.rows[each], prefixed=stock is not None)
        if stock is None:
            has_labels = bool(years) and min(years) > 0
            return row if has_labels and run_in_order(years) and _has_numbers_beneath(sheet, row, min(years)) else None
        if each > row and sheet.cell(each, stock) != "":
            return None
        if len(years) > 1 and (each == row or run_in_order(years) or len(years) == len(sheet.filled(each))):
            return each
    return None


def _stock_column(sheet: Sheet, row: int) -> int | None:
    return next((i for i, name in enumerate(_texts(sheet, row)) if headers.is_named(name, "stock")), None)


def _has_numbers_beneath(sheet: Sheet, row: int, first: int) -> bool:
    below = (sheet.rows[each][first:] for each in islice(sheet.filled_rows(row + 1), _ROWS_SAMPLED))
    return any(values.is_numeric(cell) for cells in below for cell in cells)


def _years_beneath(sheet: Sheet, row: int, column: int) -> list[int | None]:
    cells = (sheet.cell(each, column) for each in islice(sheet.filled_rows(row + 1), _ROWS_SAMPLED))
    return [year.value if (year := values.remarked_year(cell)) else values.season_of(cell) for cell in cells]


def _year_column(sheet: Sheet, row: int) -> int | None:
    """The column of years, if this row is its header."""
    named = _headed_as_years(sheet, row)
    dated = [i for i in named or _mentioning_years(sheet, row) if any(_years_beneath(sheet, row, i))]
    beneath = [_years_beneath(sheet, row, i) for i in dated]
    if named and all(2 * _count(years) < len(years) for years in beneath) and _has_years_lower(sheet, row, named):
        return None
    dated = [i for i, years in zip(dated, beneath, strict=True) if 2 * _count(years) >= max(map(_count, beneath))]
    if len(dated) > 1 and not _keep_step(sheet, row, dated[0], dated[1]):
        raise _two_year_columns(sheet, row, dated[0], dated[1])
    if len(sheet.filled(row)) < 2:
        has_headers_above = bool(named and dated) and any(i > dated[0] for _, i in sheet.filled(row - 1))
        return dated[0] if has_headers_above else None
    if named and not dated and _has_unheaded_row_names(sheet, row, named[0]):
        sheet.record_row(row, ledger.HEADER)
        sheet.rows[row] = ("", *sheet.rows[row])
        return named[0] + 1
    return next(iter(dated or named), None)


def _count(years: list[int | None]) -> int:
    return sum(map(bool, years))


def _has_years_lower(sheet: Sheet, row: int, named: list[int]) -> bool:
    """The first line of "Brood Yr Total Return" is no header of years, where the next row has one."""
    return any(i not in named and any(_years_beneath(sheet, row + 1, i)) for i in _headed_as_years(sheet, row + 1))


def _keep_step(sheet: Sheet, row: int, first: int, second: int) -> bool:
    """The same years twice; or brood years, and then the years in which one of their ages returns."""
    pairs = list(zip(_years_beneath(sheet, row, first), _years_beneath(sheet, row, second), strict=True))
    offsets = {other - one for one, other in pairs if one and other}
    is_of_broods = any("brood" in headers.key(header_text(sheet.cell(i, first))) for i in (max(row - 1, 0), row))
    return all(one == other for one, other in pairs) or (is_of_broods and len(offsets) == 1 and min(offsets) > 0)


def _headed_as_years(sheet: Sheet, row: int) -> list[int]:
    names, asked = _texts(sheet, row), sheet.keys.year
    if not asked:
        return [i for i, name in enumerate(names) if headers.is_named(name, "year")]
    joined = (f"{header_text(sheet.cell(row - 1, i)) if row else ''} {name}" for i, name in enumerate(names))
    return [i for i, both in enumerate(joined) if headers.key(asked) in (headers.key(names[i]), headers.key(both))]


def _mentioning_years(sheet: Sheet, row: int) -> list[int]:
    """Headers such as "Year of return", unless this row is a title over a plainer one."""
    if sheet.keys.year or any(headers.is_named(name, "year") for name in _texts(sheet, row + 1)):
        return []
    names = _texts(sheet, row)
    ending = (i for i, name in enumerate(names) if "year" in headers.words(name)[-3:] and len(name) < _LONGEST_HEADER)
    return [i for i in ending if not headers.quantity(names[i])]


def _has_unheaded_row_names(sheet: Sheet, row: int, column: int) -> bool:
    """R's write.table gives the column of row names no header, not even an empty one."""
    below = list(islice(sheet.filled_rows(row + 1), _ROWS_SAMPLED))
    one_longer = all(len(sheet.rows[each]) == len(sheet.rows[row]) + 1 for each in below)
    return bool(below) and one_longer and all(_years_beneath(sheet, row, column + 1))


def _two_year_columns(sheet: Sheet, row: int, first: int, second: int) -> InputError:
    names, cures = _texts(sheet, row), sheet.cures
    sheet.record_row(row, ledger.HEADER)
    are_side_by_side = headers.key(names[first]) == headers.key(names[second])
    choices = {
        f'To use "{names[i]}"': cures.on_table("year", names[i]) for i in (first, second) if not are_side_by_side
    }
    return InputError(at(sheet.place(row), f'both "{names[first]}" and "{names[second]}" hold years.', choices))


def _table_without_year_header(sheet: Sheet, top_rows: list[int]) -> Table | None:
    """Years that only their own values show: a column named by its letter, dates, or a first column in order."""
    asked = sheet.keys.year
    if asked:
        column = lettered_column(asked)
        return None if column is None else _under_any_header(sheet, top_rows, column)
    for row in top_rows:
        names = _texts(sheet, row)
        if any(headers.is_named(name, "stock") for name in names) and years_across(sheet.rows[row], prefixed=True):
            return read_by_stock(sheet, row)
        for column, name in enumerate(names):
            if headers.is_named(name, "date") and any(_years_beneath(sheet, row, column)):
                return spread(read_by_year(sheet, row, column))
    first = min((sheet.filled(row)[0][1] for row in top_rows), default=0)
    years = {
        row: year for row in top_rows if (year := values.remarked_year(sheet.cell(row, first))) and not year.remark
    }
    header = sheet.cell(min(years) - 1, first) if years and min(years) else ""
    is_unheaded = header == "" or len(sheet.filled(min(years) - 1)) == 1
    if len(years) >= _FEWEST_UNHEADED_YEARS and run_in_order(years) and is_unheaded:
        return _under_any_header(sheet, top_rows, first)
    return None


def _under_any_header(sheet: Sheet, top_rows: list[int], column: int) -> Table | None:
    first = next(
        (row for row in top_rows if values.year_of(sheet.cell(row, column)) and len(sheet.filled(row)) > 1), None
    )
    if first is None:
        return None
    above = max((row for row in top_rows if row < first), default=None)
    beside = [text for i, text in enumerate(_texts(sheet, above)) if text and i != column] if above is not None else []
    is_header = bool(beside) and all(age_of(text) or not values.is_numeric(text) for text in beside)
    return spread(read_by_year(sheet, above if is_header else None, column))


def _no_years(sheet: Sheet, top_rows: list[int]) -> NoTableError:
    wanted = f'"{sheet.keys.year}"' if sheet.keys.year else "Year or Brood year"
    filled = (address for row in top_rows for address in sheet.filled(row))
    years = Counter(column for row, column in filled if values.year_of(sheet.cell(row, column)))
    likeliest = [column for column, _ in years.most_common(_MOST_OFFERED)]
    choices = {f"If column {letter(i)} holds the years": sheet.cures.on_table("year", letter(i)) for i in likeliest}
    needs = "The table needs a column of years in four digits, or a year over each column of counts."
    return NoTableError(at(sheet.place(), f"no header row has a column {wanted}. {needs}", choices))
