"""A stock's own data beside its row in the area's table."""

from collections.abc import Iterator

from escgoal.data.checks.registry import IF_RIGHT, check
from escgoal.data.review.joining import Join, as_another_stock, dated, is_row, place_of
from escgoal.problems import Message, at, listed

# Counts that differ by less than a fish differ only by rounding.
_ROUNDING = 1
_EACH_USED = "The analysis uses its own, and years are judged on the row's."


@check(Join)
def no_row(join: Join) -> Iterator[Message]:
    if join.likely_rows or not (join.row or join.file.goals.goals or is_row(join.file)):
        doubt = join.doubt
        words = f"{doubt.statement} It is listed as another stock. To join a row, give it that row's name and species."
        yield Message.of(words, None, doubt.choices).offering({IF_RIGHT: as_another_stock(join.file)})


@check(Join)
def counts_differ(join: Join) -> Iterator[Message]:
    if not (join.row and join.stock and (reported := join.stock.spec.reported)):
        return
    ours = join.file.counts(reported.units).values
    kept = join.stock.counts(reported.units).values | reported.counts
    differing = [year for year, count in kept.items() if abs(ours.get(year, count) - count) >= _ROUNDING]
    if years := sorted([*differing, *(year for year in reported.missing if year in ours)]):
        theirs = "none" if years[-1] in reported.missing else f"{kept[years[-1]]:,.0f}"
        other = f"its row in {join.row.origin}" if years[-1] in join.row.judged_years else "its other record"
        used = "These are not used." if join.file.is_only_counts else _EACH_USED
        words = (
            f'the counts of "{join.file.name}" for {listed(years)} differ from those of {other} '
            f"({ours[years[-1]]:,.0f} against {theirs} in {years[-1]}). {used} Mend whichever is out of date."
        )
        yield at(place_of(join.file), words)


@check(Join)
def goal_replaced(join: Join) -> Iterator[Message]:
    if join.row and join.stock:
        goals = join.stock.goals
        for own in set(join.file.goals.standing()).intersection(goals.goals) - set(goals.standing()):
            words = f"its latest goal, {dated(own)}, is read as replaced by that of its row in {join.row.origin}."
            yield at(join.file.origin, f"{words} If that is so, give it an until.")
