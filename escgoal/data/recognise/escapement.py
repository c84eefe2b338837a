"""Which column is the escapement."""

from difflib import get_close_matches
from itertools import pairwise

from escgoal.data.cells.values import year_of
from escgoal.data.columns.arithmetic import sum_as_a_run
from escgoal.data.columns.streams import is_row_numbers, stream_columns
from escgoal.data.layouts import headers
from escgoal.data.read.years import telling_column
from escgoal.data.recognise.columns import MOST_CHOICES, Columns, entries
from escgoal.problems import Choices
from escgoal.spec.cures import Value

_USUAL_NAMES = ("escapement", "spawners")
_METHODS = {"weir": "weir", "tower": "tower", "sonar": "sonar", "aerial": "aerial survey"}


def find_escapement(columns: Columns) -> int | None:
    rivals = columns.candidates("escapement")
    if columns.is_given("escapement"):
        chosen = next(iter(columns.named("escapement")), None)
    else:
        direct = [i for i in rivals if "index" not in headers.words(columns.header(i))]
        chosen = _among(columns, direct or rivals) if rivals else _among_counts(columns)
    if chosen is not None:
        _set_aside_others(columns, chosen, [i for i in rivals if i != chosen])
    return chosen


def method_of(header: str) -> str | None:
    return next((_METHODS[word] for word in sorted(headers.words(header)) if word in _METHODS), None)


def _among(columns: Columns, found: list[int]) -> int | None:
    table = columns.table
    with_harvest = (i for i in found if headers.could_be(columns.header(i), "harvest"))
    runs = [i for i in with_harvest if any(sum_as_a_run(table, i, other) for other in found if other != i)]
    found = [i for i in found if i not in runs]
    for total in found if len(found) > 1 else ():
        for parts in (each.parts for each in columns.sums.totalled_by(total) if set(found) <= {total, *each.parts}):
            # A goal may count only the wild or the large fish, so a total of such kinds is not plainly the escapement.
            names = [columns.header(i) for i in parts]
            if not any(headers.is_kind_of_fish(name) or headers.could_be(name, "harvest") for name in names):
                why = f"it adds up {table.listed(parts)}"
                columns.roles.reasons.append(f"{table.listed([total])} is the escapement, since {why}.")
                columns.taken.add(total)
                return total
    return columns.choose("escapement", found, _as_streams(columns, found))


def _as_streams(columns: Columns, found: list[int]) -> Choices:
    """For columns that are each named for a place of its own."""
    places = [headers.place_words(columns.header(i)) for i in found]
    if len(found) < 2 or not all(places) or any(headers.is_kind_of_fish(columns.header(i)) for i in found):
        return {}
    names: Value = "all" if found == stream_columns(columns.table) else [columns.table.name(i) for i in found]
    each, added = (columns.cures.set(f"escapement.{key}", names) for key in ("stocks", "streams"))
    kinds = {(headers.species_in(columns.header(i)), headers.ways_of_counting(columns.header(i))) for i in found}
    return {"If each is a stock": each, "If they are streams to add up": added if len(kinds) == 1 else None}


def _among_counts(columns: Columns) -> int | None:
    """With no column headed as an escapement, a lone weir or other count is one, unless something casts doubt."""
    counts, table = columns.counts(), columns.table
    if not counts:
        return next((i for i, header in enumerate(table.headers) if _is_empty_escapement(columns, i, header)), None)
    rivals = [i for i in _without_a_role(columns) if _may_mean_spawners(columns.header(i))]
    for found in (found for count in counts for found in columns.sums.containing(count)):
        is_free = found.total not in columns.taken and headers.quantity(columns.header(found.total)) in (None, "count")
        if is_free and not any(headers.could_be(columns.header(i), "harvest") for i in found.parts):
            rivals.append(found.total)
    for harvest in (i for i in table.number_columns if headers.is_harvest_above(columns.header(i))):
        _ask_about_harvest_above(columns, harvest, counts[0])
    return columns.choose("escapement", sorted({*counts, *rivals}), _as_streams(columns, counts))


def _may_mean_spawners(header: str) -> bool:
    key = headers.key(header)
    return key in ("estimate", "estimated", "est") or bool(get_close_matches(key, _USUAL_NAMES, cutoff=0.8))


def _is_empty_escapement(columns: Columns, column: int, header: str) -> bool:
    is_free = column not in columns.taken and column not in columns.table.described
    return is_free and headers.could_be(header, "escapement") and not columns.candidates("run")


def _ask_about_harvest_above(columns: Columns, harvest: int, count: int) -> None:
    table, cures = columns.table, columns.cures
    if harvest not in table.ignored_columns and not any("less" in own for own in entries(columns.given, "escapement")):
        as_it_is = cures.set("escapement.column", table.name(count)) + cures.set("quiet", "roles.harvest-above-count")
        choices = {"To take them off that count": cures.set("escapement.less", table.name(harvest))}
        words = f"the fish in {table.listed([harvest])} may also be in {table.listed([count])}."
        columns.ask(harvest, words, choices | {"If they are off it already": as_it_is})


def _set_aside_others(columns: Columns, chosen: int, rivals: list[int]) -> None:
    """The escapement's own parts, its rivals, and what goes with a rival, such as "Birch harvest" beside Alder's."""
    taken, header = columns.taken, columns.header
    for found in columns.sums.totalled_by(chosen):
        if not any(headers.quantity(header(i)) in ("harvest", "run", "recruits") for i in found.parts):
            taken.update(i for i in found.parts if headers.quantity(header(i)))
    taken.update([each.total for each in columns.sums.containing(chosen) if each.total in columns.counts()])
    rivals = [i for i in rivals if "index" not in headers.words(header(i))]
    taken.update(i for i in rivals if not headers.could_be(header(i), "count"))
    if species := headers.species_in(header(chosen)):
        taken.update(i for i in columns.table.number_columns if headers.species_in(header(i)) not in (None, species))
    own = headers.place_words(header(chosen))
    foreign = {word for i in rivals for word in headers.place_words(header(i))} - own
    others = {i: headers.place_words(header(i)) for i in columns.table.number_columns if i not in taken}
    if any(own & words for words in others.values()):
        taken.update(i for i, words in others.items() if foreign & words)
    taken.update([i for i in columns.counts() if own and others[i] and own.isdisjoint(others[i])])


def ask_for_escapement(columns: Columns) -> None:
    """A column that is known to be something else is not offered, however few are left."""
    table = columns.table
    names = ", ".join(header for i, header in enumerate(table.headers) if header and i != table.year_column)
    question = f"no column of numbers reads as escapement or spawners (the columns are {names[:300] or 'unnamed'})."
    free = _without_a_role(columns)
    likeliest = sorted(free, key=lambda i: _likeness(columns, i), reverse=True)[:MOST_CHOICES]
    streams = [i for i in stream_columns(table) if i in free and columns.header(i)]
    choices = {**columns.as_role("escapement", likeliest), **_as_streams(columns, streams)}
    columns.roles.questions.add(table.header_place(likeliest[0]) if free else table.sheet.place(), question, choices)


def _without_a_role(columns: Columns) -> list[int]:
    table = columns.table
    free = (i for i in table.number_columns if i not in columns.taken and not is_row_numbers(table, i))
    unnamed = (
        i for i in free if not headers.other_meaning(columns.header(i)) and not headers.is_label(columns.header(i))
    )
    return [i for i in unnamed if _could_be_fish(columns, i)]


def _could_be_fish(columns: Columns, column: int) -> bool:
    """As against years, shares, flags or the numbers of streams. Among headers, a column with none is working."""
    table, numbers = columns.table, [float(number) for number in columns.sums.added([column]) if number]
    has_a_header = columns.header(column) or table.header_row is None or len(table.number_columns) == 1
    are_years = len(numbers) > 1 and all(abs(b - a) <= 2 and year_of(a) for a, b in pairwise(numbers))
    is_a_name = len({row.year for row in table.rows}) < len(table.rows) and column == telling_column(table)
    return bool(has_a_header) and not is_a_name and max(numbers, default=0) > 1 and not are_years


def _likeness(columns: Columns, column: int) -> tuple[bool, ...]:
    """Numbers that could be fish; a header that is nearly the word; a total; any header at all."""
    key, values = headers.key(columns.header(column)), columns.sums.added([column])
    is_near = get_close_matches(key, _USUAL_NAMES, cutoff=0.6) or key.startswith(("es", "sp", "ssb", "adult", "parent"))
    return bool(values.max() > len(values)), bool(is_near), bool(columns.sums.totalled_by(column)), bool(key)
