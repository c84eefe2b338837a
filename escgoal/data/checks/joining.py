"""A stock's own data beside its row in the area's table."""

from collections.abc import Iterator

from escgoal.data.checks.registry import check
from escgoal.data.review.joining import Join, cures_of, dated
from escgoal.data.review.naming import Named, described
from escgoal.problems import Message, at, listed

# Counts that differ by less than a fish differ only by rounding.
_ROUNDING = 1


@check(Join)
def no_row(join: Join) -> Iterator[Message]:
    file, name = join.file, Named.by_stock(join.file)
    similar = [] if join.row else [row for row in join.rows if name.resembles(row)]
    if similar or not (join.row or file.goals.goals):
        choices = {f'If it is "{described(row)}"': cures_of(file).set("name", row.name) for row in similar}
        words = f'no row of {join.rows[0].origin} is "{name}", so it is listed as another stock.'
        yield at(file.origin, f"{words} To join a row, give it that row's name and species.", choices)


@check(Join)
def counts_differ(join: Join) -> Iterator[Message]:
    if not (join.row and join.stock and (reported := join.stock.spec.reported)):
        return
    ours = join.file.counts(reported.units).values
    differing = [year for year, count in reported.counts.items() if abs(ours.get(year, count) - count) >= _ROUNDING]
    if years := sorted([*differing, *(year for year in reported.missing if year in ours)]):
        theirs = f"{reported.counts[years[-1]]:,.0f}" if years[-1] in reported.counts else "none"
        words = (
            f'the counts of "{join.file.name}" for {listed(years)} differ from those of its row in {join.row.origin} '
            f"({ours[years[-1]]:,.0f} against {theirs} in {years[-1]}). The analysis uses its own, and years are "
            "judged on the row's. Mend whichever is out of date."
        )
        yield at(join.file.origin, words)


@check(Join)
def goal_replaced(join: Join) -> Iterator[Message]:
    if join.row and join.stock:
        goals = join.stock.goals
        for own in set(join.file.goals.standing()).intersection(goals.goals) - set(goals.standing()):
            words = f"its latest goal, {dated(own)}, is read as replaced by that of its row in {join.row.origin}."
            yield at(join.file.origin, f"{words} If that is so, give it an until.")
