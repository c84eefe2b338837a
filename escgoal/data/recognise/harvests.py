"""Which columns are harvests, with no fish counted twice."""

from escgoal.data.layouts import headers
from escgoal.data.recognise.columns import Columns
from escgoal.problems import Cure
from escgoal.spec.cures import Value

_MOST_SPELT_OUT = 12
_AVERAGES = frozenset({"mean", "average", "avg", "median"})


def find_harvests(columns: Columns, escapement: int | None, run: int | None) -> list[int]:
    """The harvests to add up. None are returned where the user named their own."""
    found = columns.candidates("harvest")
    if columns.is_given("harvest"):
        return []
    columns.taken.update(found)
    found = [i for i in found if not any(escapement in each.parts for each in columns.sums.totalled_by(i))]
    in_run = _parts_of_run(columns, escapement, run)
    if run is not None and in_run is not None:
        found = _with_those_in_the_run(columns, found, run, in_run)
    found = _without_parts(columns, _without_averages(columns, found))
    if in_run is None and not columns.is_given("recruits"):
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
            f"{columns.table.listed(unnamed)} is harvest, since the run is the escapement plus that."
        )
    others = [i for i in found if i not in {*in_run, *totals}]
    beside = [i for i in others if not any(_may_hold(columns, whole, i) for whole in in_run)]
    columns.taken.update(in_run)
    return sorted({*in_run, *totals, *beside})


def _without_averages(columns: Columns, found: list[int]) -> list[int]:
    """An average that is a fishery's only column may stand for its harvest, so that one is kept."""
    averages = {i for i in found if _AVERAGES.intersection(headers.words(columns.header(i)))}
    yearly = [headers.fisheries(columns.header(i)) for i in found if i not in averages]
    repeats = [i for i in sorted(averages) if any(headers.fisheries(columns.header(i)) <= each for each in yearly)]
    return [i for i in found if i not in repeats]


def _without_parts(columns: Columns, found: list[int]) -> list[int]:
    kept = dict.fromkeys(found)
    for total in found:
        if total not in kept:
            continue
        for each in columns.sums.totalled_by(total):
            kept = {i: None for i in kept if i not in each.parts}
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
    holds_released_fish = "catch" in headers.words(header) and headers.qualifiers(header) == headers.qualifiers(other)
    suggests = (
        (says_total and same_fishery and not other_says_total) or is_wider or is_gear_of_it or holds_released_fish
    )
    return suggests and columns.sums.is_never_less([whole], [part])


def _parts_in_doubt(columns: Columns, whole: int, found: list[int]) -> list[int]:
    """The harvests that one may hold: by its header, or because it is nearly their sum."""
    others, header = [i for i in found if i != whole], columns.header(whole)
    if columns.sums.nearly_agree([whole], others) and (others[1:] or not headers.fisheries(header)):
        return others
    could_be_whole = len(headers.qualifiers(header)) < 2 or headers.TOTALS.intersection(headers.words(header))
    return [i for i in others if _may_hold(columns, whole, i)] if could_be_whole else []


def _ask_about_overlap(columns: Columns, found: list[int]) -> None:
    """Among very many columns only the largest can be their total, which keeps the time in step with them."""
    largest_first = sorted(found, key=lambda i: -columns.sums.added([i]).sum())
    plain = [i for i in found if not headers.qualifiers(columns.header(i))]
    for whole in (*plain[:1], *largest_first[:_MOST_SPELT_OUT]):
        if parts := _parts_in_doubt(columns, whole, found):
            without = [i for i in found if i not in parts]
            question = f"{columns.table.listed([whole])} may or may not include {columns.table.listed(parts)}."
            choices = {"To use it for them": _cure(columns, without), "To leave it out": columns.table.ignoring(whole)}
            every = _cure(columns, found) if len(found) <= _MOST_SPELT_OUT else None
            columns.ask(whole, question, choices | {"To add them all": every})
            return


def _cure(columns: Columns, chosen: list[int]) -> Cure:
    names = [columns.table.name(i) for i in chosen]
    if len(names) == 1:
        return columns.cures.set("harvest.column", names[0])
    listed: list[Value] = [{"name": name, "column": name} for name in names]
    return columns.cures.set("harvest", listed)
