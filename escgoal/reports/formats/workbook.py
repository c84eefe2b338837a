"""The status update's tables as an Excel workbook."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

import xlsxwriter

from escgoal.analyses.goals.update import Counts, StockUpdate, Update
from escgoal.analyses.review.revisions import Revisions
from escgoal.stock.goals import Goal

Row = list[Any]

_TALLY = ["Below", "Within", "Above", "Not judged"]
_GOAL = ["Goal type", "Lower bound", "Upper bound", "Units"]
_STOCK = ["Area", "Species", "Stock"]


def to_workbook(update: Update, revisions: Revisions | None = None) -> bytes:
    """Text is always written as text, so a name that begins with = is no formula."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(
        buffer, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    ) as book:
        bold, shaded = book.add_format({"bold": True}), book.add_format({"bold": True, "bg_color": "#D9D9D9"})
        for name, (head, *rows) in (_sheets(update) | _further_sheets(update, revisions)).items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            sheet.write_row(0, 0, head, bold)
            for r, row in enumerate(rows, 1):
                for c, value in enumerate(row):
                    (sheet.write_string if isinstance(value, str) else sheet.write)(
                        r, c, value, shaded if value == "below" else None
                    )
            sheet.autofit()
    return buffer.getvalue()


def _sheets(update: Update) -> dict[str, list[Row]]:
    def tallies(title: str, groups: Mapping[str | None, Counts] | Mapping[int, Counts]) -> list[Row]:
        return [[title, *_TALLY], *([key, c.below, c.within, c.above, c.unjudged] for key, c in groups.items())]

    changes = (
        ("fell below", update.fell_below),
        ("met again", update.recovered),
        ("goal changed", update.changed_goals),
    )
    chances = ["Chance below", "Chance within", "Chance above"]
    return {
        "By area": tallies("Area", update.by_area),
        "By species": tallies("Species", update.by_species),
        "By year": tallies("Year", update.by_year),
        "Escapements": [[*_STOCK, "Year", "Escapement", "Incomplete", *_GOAL, "Outcome", *chances], *_years(update)],
        "Changes": [
            [*_STOCK, "Change", *_GOAL],
            *([*_who(s), what, *_goal(s.goal)] for what, group in changes for s in group),
        ],
        "To watch": [
            [*_STOCK, "Years below", "Years screened"],
            *(
                [*_who(s), len(s.screened(screen).below), screen.window]
                for s in update.to_watch
                for screen in update.screens
                if s.meets(screen)
            ),
        ],
    }


def _further_sheets(update: Update, revisions: Revisions | None) -> dict[str, list[Row]]:
    """Each is left out if it has no rows."""
    listings = [[*_who(s), each.level, each.since, each.until] for s in update.stocks for each in s.stock.spec.listing]
    by_stock = revisions.by_stock if revisions else {}
    revised = [[*_who(s), r.year, r.old, r.new] for s in update.stocks for r in by_stock.get(s.stock.id, {}).values()]
    sheets: dict[str, list[Row]] = {
        "Stocks of concern": [[*_STOCK, "Level", "Listed", "Delisted"], *listings],
        "Revised": [[*_STOCK, "Year", "Earlier edition", "Now"], *revised],
    }
    return {name: rows for name, rows in sheets.items() if len(rows) > 1}


def _who(update: StockUpdate) -> Row:
    return [update.stock.spec.area, update.stock.species, update.stock.name]


def _goal(goal: Goal | None) -> Row:
    return [goal.type, goal.lower, goal.upper, goal.measure or goal.units] if goal else [None] * len(_GOAL)


def _years(update: Update) -> Iterator[Row]:
    for stock in update.stocks:
        for year in update.years:
            if status := stock.tally.years.get(year):
                chances = vars(status.chances).values() if status.chances else ()
                yield [
                    *_who(stock),
                    year,
                    status.count,
                    status.incomplete,
                    *_goal(status.goal),
                    status.outcome,
                    *chances,
                ]
            elif (count := stock.count(year)) is not None:
                outcome = "not comparable" if year in stock.stock.spec.not_comparable else "no goal"
                yield [*_who(stock), year, count, year in stock.counts.minimums, *_goal(None), outcome]
