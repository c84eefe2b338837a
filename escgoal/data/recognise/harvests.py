"""Which columns are harvests, with no fish counted twice."""

from escgoal.data.layouts import headers
from escgoal.data.recognise.columns import Columns
from escgoal.problems import at
from escgoal.spec.cures import Value

_MOST_SPELT_OUT = 12
_AVERAGES = frozenset({"mean", "average", "avg", "median"})


def find_harvests(columns: Columns, escapement: int | None, run: int | None) -> list[int]:
    """The harvests to add up. None are returned where the user named their own."""
    found = columns.candidates("harvest")
    if columns.is_given("harvest"):
        for whole in columns.named("harvest"):
            parts = [i for i in found if _may_hold(columns, whole, i)]
            columns.set_aside(parts, f"taken to be a part of {columns.listed([whole])}")
        return []
    columns.taken.update(found)
    found = [i for i in found if not any(escapement in each.parts for each in columns.sums.totalled_by(i))]
    in_run = _parts_of_run(columns, escapement, run)
    if run is not None and in_run is not None:
        found = _with_those_in_the_run(columns, found, run, in_run)
    found = _without_parts(columns, _without_averages(columns, found))
    if in_run is None and not columns.is_given("recruits"):
        if released := _with_released_fish(columns, found):
            _ask_about_released_fish(columns, found, released)
        else:
            _ask_about_overlap(columns, found)
    return found


def _parts_of_run(columns: Columns, escapement: int | None, run: int | None) -> list[int] | None:
    """What the run adds to the escapement, in the fewest columns."""
    sums = [each.parts for each in columns.sums.totalled_by(run) if escapement in each.parts] if run is not None else []
    fished = [parts for parts in sums if all(i == escapement or _could_be_caught(columns, i) for i in parts)]
    return [i for i in min(fished, key=len) if i != escapement] if fished else None


def _could_be_caught(columns: Columns, column: int) -> bool:
    header = columns.header(column)
    return headers.could_be(header, "harvest") or not (headers.quantity(header) or headers.derivation(header))


def _with_those_in_the_run(columns: Columns, found: list[int], run: int, in_run: list[int]) -> list[int]:
    """A column of any name that the run adds to the escapement is a harvest."""
    totals = [i for i in found for each in columns.sums.totalled_by(i) if set(each.parts) <= set(in_run)]
    if unnamed := [
        i for i in in_run if i not in found and not any(e.total in totals for e in columns.sums.containing(i))
    ]:
        columns.roles.reasons.append(
            f"{columns.listed(unnamed)} is harvest, since the run is the escapement plus that."
        )
    others = [i for i in found if i not in {*in_run, *totals}]
    inside = [i for i in others if any(_may_hold(columns, whole, i) for whole in in_run)]
    columns.set_aside(inside, "a part of a total, since the run adds up without it")
    beside = [i for i in others if i not in inside]
    if shown := [i for i in beside if not columns.sums.containing(i) and not columns.sums.totalled_by(i)]:
        cure = columns.cures.on_table("ignore", columns.table.name(run))
        words = f"{columns.listed([run])} is read as the whole run, but it adds up without {columns.listed(shown)}. "
        words += f"To take the run as the escapement plus every harvest, {cure}."
        columns.roles.warnings.append(at(columns.table.header_place(run), words))
    columns.taken.update(in_run)
    return sorted({*in_run, *totals, *beside})


def _without_averages(columns: Columns, found: list[int]) -> list[int]:
    """An average that is a fishery's only column may stand for its harvest, so that one is kept."""
    averages = {i for i in found if _AVERAGES.intersection(headers.words(columns.header(i)))}
    yearly = [headers.fisheries(columns.header(i)) for i in found if i not in averages]
    repeats = [i for i in sorted(averages) if any(headers.fisheries(columns.header(i)) <= each for each in yearly)]
    columns.set_aside(repeats, "an average, beside the yearly harvest")
    return [i for i in found if i not in repeats]


def _without_parts(columns: Columns, found: list[int]) -> list[int]:
    kept = dict.fromkeys(found)
    for total in found:
        if total not in kept:
            continue
        for each in columns.sums.totalled_by(total):
            if parts := [i for i in each.parts if i in kept]:
                columns.set_aside(parts, f"a part of {columns.listed([total])}")
                for part in parts:
                    del kept[part]
    return list(kept)


def _may_hold(columns: Columns, whole: int, part: int) -> bool:
    """Whether one harvest's header says that it may include another's fish, and its numbers allow it."""
    header, other = columns.header(whole), columns.header(part)
    if not headers.qualifiers(header):
        return True
    says_total = bool(headers.TOTALS.intersection(headers.words(header)))
    same_fishery = headers.fisheries(header) <= headers.fisheries(other)
    is_wider = headers.qualifiers(header) < headers.qualifiers(other) and bool(headers.fisheries(header))
    is_gear_of_it = headers.qualifiers(header) == {"commercial"} and same_fishery
    other_says_total = bool(headers.TOTALS.intersection(headers.words(other)))
    suggests = (says_total and same_fishery and not other_says_total) or is_wider or is_gear_of_it
    return suggests and columns.sums.is_never_less([whole], [part])


def _parts_in_doubt(columns: Columns, whole: int, found: list[int]) -> list[int]:
    """The harvests that one may hold: by its header, or because it is nearly their sum or another version of one."""
    others, header = [i for i in found if i != whole], columns.header(whole)
    if len(found) <= _MOST_SPELT_OUT:
        for parts in (others, *([i] for i in others)):
            if columns.sums.nearly_agree([whole], parts) and not _are_other_fisheries(columns, whole, parts):
                return parts
    could_be_whole = len(headers.qualifiers(header)) < 2 or headers.TOTALS.intersection(headers.words(header))
    return [i for i in others if _may_hold(columns, whole, i)] if could_be_whole else []


def _are_other_fisheries(columns: Columns, whole: int, parts: list[int]) -> bool:
    own, others = headers.fisheries(columns.header(whole)), [headers.fisheries(columns.header(i)) for i in parts]
    return bool(own) and any(other and not own <= other for other in others)


def _with_released_fish(columns: Columns, found: list[int]) -> list[int]:
    """Beside the same fishery's harvest, a catch also counts the fish that were let go."""
    kept = {headers.qualifiers(columns.header(i)) for i in found if "harvest" in headers.words(columns.header(i))}
    catches = (i for i in found if {"catch", "harvest"} & set(headers.words(columns.header(i))) == {"catch"})
    return [i for i in catches if headers.qualifiers(columns.header(i)) in kept - {frozenset()}]


def _ask_about_released_fish(columns: Columns, found: list[int], catches: list[int]) -> None:
    left_out = columns.cures.on_table("ignore", [columns.table.name(i) for i in catches])
    columns.ask(
        catches[0],
        f"{columns.listed(catches)} may count the same fishery's harvest again, with the fish that were released. "
        f"If so, {left_out}; to add them all, {_cure(columns, found)}.",
    )


def _ask_about_overlap(columns: Columns, found: list[int]) -> None:
    """Among very many columns only the largest can be their total, which keeps the time in step with them."""
    largest_first = sorted(found, key=lambda i: -columns.sums.added([i]).sum())
    plain = [i for i in found if not headers.qualifiers(columns.header(i))]
    for whole in (*plain[:1], *largest_first[:_MOST_SPELT_OUT]):
        if parts := _parts_in_doubt(columns, whole, found):
            without = [i for i in found if i not in parts]
            question = f"{columns.listed([whole])} may or may not include {columns.listed(parts)}. "
            question += f"If it does, {_cure(columns, without)}"
            if len(found) <= _MOST_SPELT_OUT:
                question += f"; to add them all, {_cure(columns, found)}"
            columns.ask(whole, f"{question}.")
            return


def _cure(columns: Columns, chosen: list[int]) -> str:
    names = [columns.table.name(i) for i in chosen]
    if len(names) == 1:
        return columns.cures.set("harvest.column", names[0])
    listed: list[Value] = [{"name": name, "column": name} for name in names]
    return columns.cures.set("harvest", listed)
