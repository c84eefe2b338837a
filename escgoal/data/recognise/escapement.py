"""Which column is the escapement."""

from difflib import get_close_matches

from escgoal.data.columns.streams import is_row_numbers, stream_columns
from escgoal.data.layouts import headers
from escgoal.data.layouts.age_headers import age_of
from escgoal.data.recognise.columns import Columns, entries
from escgoal.spec.cures import Value

_USUAL_NAMES = ("escapement", "spawners")
# These say where on one river a fish was counted or caught, and not whose fish it was.
_POSITIONS = frozenset({"above", "below", "upper", "lower", "upstream", "downstream", "river", "inriver"})
_METHODS = {"weir": "weir", "tower": "tower", "sonar": "sonar", "aerial": "aerial survey"}
_MOST_IN_A_CURE = 8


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
    if len(found) == 1:
        return columns.choose("escapement", found)
    for total in found:
        for parts in (each.parts for each in columns.sums.totalled_by(total) if set(found) <= {total, *each.parts}):
            # A goal may count only the wild or the large fish, so a total of such kinds is not plainly the escapement.
            names = [columns.header(i) for i in parts]
            if not any(headers.is_kind_of_fish(name) or headers.could_be(name, "harvest") for name in names):
                columns.roles.reasons.append(
                    f"{columns.listed([total])} is the escapement, since it adds up {columns.listed(parts)}."
                )
                columns.taken.add(total)
                return total
    streams: list[Value] = [columns.table.name(i) for i in found]
    more = (
        f" If each is a stock, {columns.cures.set('escapement.stocks', streams)}; "
        f"to add them up, {columns.cures.set('escapement.streams', streams)}."
    )
    could_be_streams = all(
        headers.own_words(header) and not headers.is_kind_of_fish(header) for header in map(columns.header, found)
    )
    return columns.choose("escapement", found, more if could_be_streams and len(found) <= _MOST_IN_A_CURE else "")


def _among_counts(columns: Columns) -> int | None:
    """With no column headed as an escapement, a lone weir or other count is one, unless something casts doubt."""
    counts = columns.counts()
    if not counts:
        return next(
            (i for i, header in enumerate(columns.table.headers) if _is_empty_escapement(columns, i, header)), None
        )
    for i in columns.table.number_columns:
        header = columns.header(i)
        if (
            i not in columns.taken
            and not headers.is_known(header)
            and get_close_matches(headers.key(header), _USUAL_NAMES, cutoff=0.8)
        ):
            if_so, if_not = (
                columns.cures.set("escapement.column", columns.table.name(each)) for each in (i, counts[0])
            )
            columns.ask(i, f'the header "{header}" may be a misspelt escapement. If so, {if_so}; if not, {if_not}.')
        elif headers.could_be(header, "harvest") and {"above", "upstream", "upriver"} & set(headers.words(header)):
            _ask_about_harvest_above(columns, i, counts[0])
    totals = [
        found.total
        for count in counts
        for found in columns.sums.containing(count)
        if found.total not in columns.taken
        and headers.quantity(columns.header(found.total)) in (None, "count")
        and not any(headers.could_be(columns.header(i), "harvest") for i in found.parts)
    ]
    return columns.choose("escapement", sorted({*counts, *totals}))


def _is_empty_escapement(columns: Columns, column: int, header: str) -> bool:
    is_free = column not in columns.taken and column not in columns.table.described
    return is_free and headers.could_be(header, "escapement") and not columns.candidates("run")


def _ask_about_harvest_above(columns: Columns, harvest: int, count: int) -> None:
    if not any("less" in keys for keys in entries(columns.given, "escapement")):
        name = columns.table.name
        columns.ask(
            harvest,
            f"the fish in {columns.listed([harvest])} may also be in {columns.listed([count])}. To take them off that "
            f"count, {columns.cures.set('escapement.less', name(harvest))}; if they are off it already, "
            f"{columns.cures.set('escapement.column', name(count))}.",
        )


def _set_aside_others(columns: Columns, chosen: int, rivals: list[int]) -> None:
    """The escapement's own parts, its rivals, and what goes with a rival, such as "Birch harvest" beside Alder's."""
    name = columns.listed([chosen])
    for found in columns.sums.totalled_by(chosen):
        if not any(headers.quantity(columns.header(i)) in ("harvest", "run", "recruits") for i in found.parts):
            columns.set_aside((i for i in found.parts if headers.quantity(columns.header(i))), f"a part of {name}")
    wholes = [each.total for each in columns.sums.containing(chosen) if each.total in columns.counts()]
    columns.set_aside(wholes, f"the count that {name} was worked out from")
    rivals = [i for i in rivals if "index" not in headers.words(columns.header(i))]
    columns.set_aside(
        (i for i in rivals if not headers.could_be(columns.header(i), "count")), f"not the escapement, which is {name}"
    )
    if species := headers.species_in(columns.header(chosen)):
        free = [i for i in columns.table.number_columns if i not in columns.taken]
        of_others = (i for i in free if headers.species_in(columns.header(i)) not in (None, species))
        columns.set_aside(of_others, f"of another species than {name}")
    own = headers.own_words(columns.header(chosen)) - _POSITIONS
    foreign = {word for i in rivals for word in headers.own_words(columns.header(i))} - own - _POSITIONS
    others = {i: headers.own_words(columns.header(i)) for i in columns.table.number_columns if i not in columns.taken}
    if any(own & words for words in others.values()):
        columns.set_aside((i for i, words in others.items() if foreign & words), f"of other fish than {name}")


def ask_for_escapement(columns: Columns) -> None:
    table = columns.table
    names = ", ".join(header for i, header in enumerate(table.headers) if header and i != table.year_column)
    free = [i for i in table.number_columns if i not in table.ignored_columns]
    question = f"no column of numbers reads as escapement or spawners (the columns are {names[:300] or 'unnamed'})."
    if not free:
        columns.roles.questions.add(table.sheet.place(), f"{question} Add the counts.")
        return
    likeliest = max(free, key=lambda i: _likeness(columns, i))
    cure = columns.cures.set("escapement.column", table.name(likeliest))
    question += f" If it is {columns.listed([likeliest])}, {cure}."
    if len(stream_columns(table)) > 1 and not any(headers.quantity(columns.header(i)) for i in free):
        each, added = (columns.cures.set(f"escapement.{key}", "all") for key in ("stocks", "streams"))
        question += f" If each column is a stock, {each}; to add them up, {added}."
    columns.ask(likeliest, question)


def _has_no_role(header: str) -> bool:
    has_a_meaning = headers.quantity(header) or headers.derivation(header) or age_of(header)
    return not has_a_meaning and not headers.measures_another_thing(header)


def _likeness(columns: Columns, column: int) -> tuple[bool, ...]:
    """A header with no other meaning; numbers that could be fish; a header that is nearly the word; a total."""
    header, values = columns.header(column), columns.sums.added([column])
    could_be_fish = values.max() > len(values) and not is_row_numbers(columns.table, column)
    key = headers.key(header)
    is_near = get_close_matches(key, _USUAL_NAMES, cutoff=0.6) or key.startswith(
        ("esc", "sp", "ssb", "adult", "parent")
    )
    return _has_no_role(header), bool(could_be_fish), bool(is_near), bool(columns.sums.totalled_by(column))
