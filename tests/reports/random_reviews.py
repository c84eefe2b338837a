"""Seeded reviews of invented areas, and a count of them that shares no code with the package."""

import csv
import random
from dataclasses import dataclass, field

YEARS = range(2020, 2025)
SPECIES = ["Chinook", "sockeye", "coho", "pink", "chum"]
NAMES = "Alder Birch Cedar Dogwood Elm Fir Grebe Heron Ivy Juniper Kelp Loon Marten Nettle Otter Puffin Quill Raven"
FATES = ["keep"] * 5 + ["revise", "retype", "eliminate", "expand", "replace", "establish"]


@dataclass(frozen=True)
class Goal:
    type: str
    lower: int
    upper: int | None
    since: int

    @property
    def bounds(self):
        return f"{self.lower:,}" + (f"–{self.upper:,}" if self.upper else "")

    def place(self, count):
        return "below" if count < self.lower else "above" if self.upper and count > self.upper else "within"


@dataclass
class Row:
    system: str
    species: str
    fate: str
    goal: Goal | None
    counts: dict[int, int]
    line: str = ""
    new: Goal | None = None
    oeg: Goal | None = None
    factor: int = 1
    note: str = ""
    earlier: dict[int, int] = field(default_factory=dict)
    listed: tuple[str, int] | None = None
    concern: str = ""

    @property
    def name(self):
        return f"{self.system} {self.species} salmon" + (f" ({self.line} years)" if self.line else "")

    @property
    def reason(self):
        return f"The {self.system} crew asked for it."

    def in_force(self, year):
        held = [goal for goal in (self.oeg, self.goal) if goal and goal.since <= year]
        return max(held, key=lambda goal: goal.since, default=None)

    def place(self, year):
        goal, count = self.in_force(year), (self.earlier | self.counts).get(year)
        return goal.place(count) if goal and count is not None else None

    def record(self):
        """The table's years that the department's goal judges, and those of them below it."""
        judged = [year for year in sorted(self.counts) if self.goal and year >= self.goal.since]
        return judged, [year for year in judged if self.counts[year] < self.goal.lower]


def rows_for(seed):
    rng, rows = random.Random(seed), []
    species = rng.sample(SPECIES, rng.randint(2, 5))
    for i, name in enumerate(rng.sample(NAMES.split(), rng.randint(7, 18))):
        rows += _stock(rng, f"{name} River", species[i % len(species)], rng.choice(FATES) if i else "revise")
    # Drawn apart, so that the goals of a seed do not depend on them.
    rng = random.Random(f"concern {seed}")
    for row in (row for row in rows if row.goal and not row.line):
        row.listed = rng.choice([None, None, ("management", 2018), ("yield", 2021), ("management", 2026)])
        choices = ["Continue", "Delist", "Change to conservation"] if row.listed else ["List as a management concern"]
        row.concern = rng.choice([*choices, ""]) if seed % 3 else ""
    return sorted(rows, key=lambda row: species.index(row.species))


def _stock(rng, system, species, fate):
    lower, type_ = 100 * rng.randint(3, 90), rng.choice(["BEG", "SEG", "SEG", "LB SEG"])
    upper = None if type_ == "LB SEG" else 2 * lower
    goal = Goal(type_, lower, upper, rng.choice([2005, 2010, 2015, 2021, 2023]))
    level = rng.choice([0.8, 1.4, 1.4, 2])

    def counts(years):
        near = (rng.choice([lower, 2 * lower, *[round(lower * level * rng.uniform(0.6, 1.5))] * 8]) for _ in years)
        return {year: count for year, count in zip(years, near, strict=True) if year == 2023 or rng.random() > 0.1}

    if species == "pink" and fate == "keep":
        lines = {"even": YEARS[::2], "odd": YEARS[1::2]}
        return [
            Row(system, species, fate, goal, counts(years) | {years[0]: lower}, line) for line, years in lines.items()
        ]
    row = Row(system, species, fate, goal, counts(YEARS))
    if fate == "revise" or (fate == "retype" and type_ != "BEG"):
        row.fate, row.new = "revise", Goal(type_, lower + rng.choice([-100, 100]), upper, 0)
    elif fate == "retype":
        row.new = Goal("SEG", lower, upper, 0)
    elif fate == "expand":
        row.factor = rng.randint(2, 5)
        row.new = Goal(type_, row.factor * lower, upper and row.factor * upper, 0)
    elif fate == "establish":
        row.goal, row.new = None, Goal("SEG", lower, 2 * lower, 0)
    elif fate == "replace":
        row.system, row.fate = system.replace(" ", "-Mink "), "replaced"
        return [row, Row(system, species, fate, None, counts(YEARS), new=Goal("SEG", lower, 3 * lower, 0))]
    elif fate == "keep" and rng.random() < 0.2:
        row.oeg = Goal("OEG", lower + 200, 3 * lower, rng.choice([goal.since, 2022, 2001]))
    if fate != "expand" and not row.oeg and species == "coho" and rng.random() < 0.6:
        row.earlier = counts(range(2008, 2020))
    if rng.random() < 0.2:
        row.note = f"The {system} camp moved upstream."
    return [row]


def write_review(rows, folder):
    """The table of goals, and a table of longer records if there are any."""
    head = ["System", "Species", "Method", "Type", "Goal", "Year established", *YEARS, "Recommendation", "Reason"]
    lines, notes = [head], []

    def cells(row, goal, factor=1):
        stated = [goal.type, goal.bounds, goal.since or ""] if goal else ["", "", ""]
        rests = [year for year in YEARS if row.line and (year % 2 == 0) != (row.line == "even")]
        counts = (factor * row.counts[y] if y in row.counts else "" if y in rests else "NA" for y in YEARS)
        return [*stated, *counts]

    for row in rows:
        system = f"{row.system} ({row.line})" if row.line else row.system
        if row.note:
            notes.append([f"{chr(ord('a') + len(notes))} {row.note}"])
            system += f" {notes[-1][0][0]}"
        finding = {"keep": "No change", "eliminate": "Eliminate", "replaced": "Eliminate"}.get(row.fate)
        finding = finding or f"{'Change to' if row.goal else 'Establish'} {row.new.type} {row.new.bounds}"
        reason = "" if row.fate in ("keep", "replaced") else row.reason
        if row.fate == "expand":
            lines.append([system, row.species, "Survey", *cells(row, row.goal), "Expand to total escapement", reason])
            lines.append(["", "", "Expanded survey", *cells(row, row.new, row.factor), finding, ""])
        else:
            lines.append([system, row.species, "Weir", *cells(row, row.goal), finding, reason])
        if row.oeg:
            lines.append([row.system, row.species, "Weir", *cells(row, row.oeg), "", ""])
    tables = {"goals.csv": lines + notes}
    listed = (
        [row.system, row.species, *(row.listed or ("", "")), row.concern] for row in rows if row.listed or row.concern
    )
    tables["listed.csv"] = [["System", "Species", "Level", "Listed", "Recommendation"], *listed]
    if long := [row for row in rows if row.earlier]:
        years = ([year, *((row.earlier | row.counts).get(year, "") for row in long)] for year in range(2008, 2025))
        tables["history.csv"] = [["Year", *(f"{row.system} coho" for row in long)], *years]
    for name, table in tables.items():
        with (folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(table)
    if len(long) == 1:
        keys = f'name = "{long[0].system}"\nspecies = "coho"\nfile = "history.csv"\nescapement.column = "B"\n'
        (folder / "history.stock.toml").write_text(keys, encoding="utf-8")
        return [folder / "goals.csv", folder / "listed.csv", folder / "history.stock.toml"]
    return [folder / name for name in tables]


def tally(rows, year):
    places = [row.place(year) for row in rows]
    return [places.count(place) for place in ("below", "within", "above")]
