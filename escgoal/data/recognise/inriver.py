"""What a bare table leaves in doubt about a count in the river: which fisheries the fish had already passed."""

from escgoal.data.layouts import headers
from escgoal.data.recognise.columns import Columns, entries, is_elsewhere
from escgoal.problems import at
from escgoal.spec.cures import Value


def warn_of_run_in_the_river(columns: Columns, run: int, escapement: int | None, harvests: list[int]) -> None:
    """A run that is headed inriver or terminal lacks the fish caught at sea, and so would every return."""
    outside = [i for i in harvests if not headers.says_inriver(columns.header(i))]
    if not outside or columns.is_given("run") or not headers.says_inriver(columns.header(run)):
        return
    if escapement is None or not (columns.sums.totalled_by(run) or columns.sums.agree([run], [escapement, *harvests])):
        name = columns.table.name(run)
        words = (
            f"{columns.listed([run])} is read as the whole run, so {columns.listed(outside)} is not added to it. "
            f"If those fish were caught before the river, add a column of the total run; if they are in it, "
            f"{columns.cures.set('run.column', name)}."
        )
        columns.roles.warnings.append(at(columns.table.header_place(run), words))


def warn_of_order(columns: Columns, harvests: list[int]) -> None:
    """Recognised harvests are in the order of their columns, which is a guess unless the count stands among them."""
    table = columns.table
    names = [columns.header(i).casefold() for i in harvests]
    for number, keys in enumerate(entries(columns.given, "inriver") if harvests else (), 1):
        after = str(keys.get("after", "")).casefold()
        if is_elsewhere(keys) or not keys.get("column") or (after and (after not in names or len(names) == 1)):
            continue
        count, passed = table.column(str(keys["column"])), names.index(after) + 1 if after else 0
        below, above = harvests[:passed], harvests[passed:]
        if below != (before := [i for i in harvests if i < count]):
            sides = ((below, "below"), (above, "above"))
            reading = " and ".join(f"{columns.listed(own)} as caught {side} it" for own, side in sides if own)
            listed: list[Value] = [{"name": columns.header(i), "column": table.name(i)} for i in harvests]
            words = f"{columns.listed([count])} is read with {reading}. "
            if before and not after:
                cure = columns.cures.set(f"inriver.{number}.after", columns.header(before[-1]))
                words += f"If it is above {columns.listed(before)}, {cure}. "
            words += f"If the reading is right, {columns.cures.set('harvest', listed)}; "
            words += "for another order, give that list from the sea upstream."
            columns.roles.warnings.append(at(table.header_place(count), words))
