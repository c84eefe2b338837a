"""Writes known stocks in a random layout, among titles, notes, totals and second blocks."""

import csv
from dataclasses import dataclass, field

import xlsxwriter

NAMES = ["Alder Creek", "Birch River", "Cedar Lake", "Dry Fork", "Héen Creek", "King Salmon River"]
TITLES = ["Table 4.–Salmon escapements, 2001–2012.", "Weir summary for the area", "DRAFT", "Updated 12/1/2019"]
FOOTNOTES = [["Note: NA = not available."], ["Source: area management report."], ["b", "Counted from 1 June."]]
MISSING = ["", "NA", "NS", "NA a", "–", "no weir"]


@dataclass
class Layout:
    """`truth` holds each stock's series by year. A slip may be refused, and other numbers must be spoken of."""

    rows: list[list[object]] = field(default_factory=list)
    truth: dict[str, dict[str, dict[int, int]]] = field(default_factory=dict)
    has_a_slip: bool = False
    has_other_numbers: bool = False


class Writer:
    def __init__(self, rng):
        self.rng, self.layout = rng, Layout()
        first = rng.randint(1975, 2008)
        self.years = [year for year in range(first, first + rng.randint(6, 12)) if year == first or rng.random() > 0.08]
        self.with_commas = rng.random() < 0.4

    def chance(self, probability):
        return self.rng.random() < probability

    def series(self, gaps=0.1, scale=None):
        scale = scale or self.rng.choice([2500, 40_000, 900_000])
        kept = [year for i, year in enumerate(self.years) if i < 4 or not self.chance(gaps)]
        return {year: self.rng.randint(scale // 8, scale) for year in kept}

    def cell(self, value):
        if value is None:
            return self.rng.choice(MISSING)
        if self.chance(0.004):
            self.layout.has_a_slip = True
            return f"~{value}"
        text = f"{value:,}" if self.with_commas else value
        return f"{text}{self.rng.choice([' a', 'ᵃ', '*', ' P'])}" if self.chance(0.06) else text

    def name(self, name):
        return self.rng.choice([f"{name} a", f"{name}ᵃ"]) if self.chance(0.1) else name

    def ordered_years(self):
        return self.years[:: self.rng.choice([1, 1, -1])]

    def one_stock(self):
        spawners, troll, sport = self.series(), self.series(0), self.series(0)
        columns = {self.rng.choice(["Escapement", "Spawners", "Total escapement", "esc"]): spawners}
        truth = {"escapement": spawners}
        if self.chance(0.5):
            caught = {year: troll[year] + sport[year] for year in self.years}
            run = {year: spawners[year] + caught[year] for year in spawners}
            columns |= {"Troll harvest": troll, "Sport harvest": sport}
            columns |= {self.rng.choice(["Total harvest", "Catch"]): caught} if self.chance(0.5) else {}
            columns |= {self.rng.choice(["Total run", "Total return", "Total"]): run} if self.chance(0.6) else {}
            truth["run"] = run
        elif self.chance(0.5):
            columns["Recruits"] = truth["recruits"] = self.series(scale=3 * max(spawners.values()))
        self.layout.truth["s"] = truth
        names = self.rng.sample(list(columns), len(columns))
        return self.by_year(names, [columns[name] for name in names])

    def stream_columns(self):
        stocks = self.stocks(fewest=2)
        series = list(stocks.values())
        if self.chance(0.4):
            return self.by_year([*stocks, "Total"], [*series, self.added(series)])
        return self.by_year(list(stocks), series)

    def added(self, series):
        return {year: sum(each.get(year, 0) for each in series) for year in self.years}

    def by_year(self, names, series):
        header = [["Year", *names]]
        if self.chance(0.3) and all(" " in name and "Total" not in name for name in names):
            header = [
                ["", *(name.rpartition(" ")[0] for name in names)],
                ["Year", *(n.rpartition(" ")[2] for n in names)],
            ]
        rows = [[year, *(self.cell(each.get(year)) for each in series)] for year in self.ordered_years()]
        if self.chance(0.2):
            rows[3:3] = [["-continued-"], *header]
        if self.chance(0.5):
            label = self.rng.choice(["Total", "Average", "10-yr avg", f"{self.years[0]}–{self.years[-1]}", "Max"])
            rows += [[]] * self.chance(0.5) + [[label, *(sum(each.values()) for each in series)]]
        if self.chance(0.2):
            self.layout.has_other_numbers = True
            later = [[self.years[-1] + i, *(self.rng.randint(50, 99) for _ in names)] for i in (1, 2, 3)]
            rows += [[], ["Aerial survey index"], *(header if self.chance(0.4) else []), *later]
        return header + rows

    def stocks(self, fewest=1):
        stocks = {name: self.series() for name in self.rng.sample(NAMES, self.rng.randint(fewest, 4))}
        self.layout.truth = {name: {"escapement": series} for name, series in stocks.items()}
        return stocks

    def long(self):
        stocks, style = self.stocks(fewest=2), self.rng.choice(["every row", "once", "headings"])
        rows = [
            ["Year", "Escapement"] if style == "headings" else [self.rng.choice(["Stock", "System"]), "Year", "Count"]
        ]
        for name, series in stocks.items():
            rows += [[name]] if style == "headings" else []
            for i, year in enumerate(self.ordered_years()):
                label = [] if style == "headings" else [self.name(name) if style == "every row" or i == 0 else ""]
                rows.append([*label, year, self.cell(series.get(year))])
            if self.chance(0.3):
                rows.append([*([] if style == "headings" else [""]), "Average", sum(series.values()) // len(series)])
        return rows

    def wide(self):
        stocks, has_goals = self.stocks(), self.chance(0.5)
        labels = ["System", "Type", "Goal"] if has_goals else ["Stock"]
        rows = [[""] * len(labels) + ["Escapement"]] if self.chance(0.3) else []
        halves = [self.years[:3], self.years[3:]] if self.chance(0.25) else [self.ordered_years()]
        for years in halves:
            rows += [[*labels, *years], *[["COHO SALMON"]] * has_goals]
            for name, series in stocks.items():
                lower = min(series.values())
                goal = ["SEG", f"{lower:,}–{3 * lower:,}"] if has_goals else []
                rows.append([self.name(name), *goal, *(self.cell(series.get(year)) for year in years)])
                self.layout.truth[name] |= {"goal": {0: lower, 1: 3 * lower}} if has_goals else {}
            if self.chance(0.3):
                rows.append(
                    ["Total", *[""] * (len(labels) - 1), *(self.added(stocks.values())[year] for year in years)]
                )
            rows += [[]] * self.chance(0.6)
        return rows


def random_layout(rng):
    writer = Writer(rng)
    table = rng.choice([writer.one_stock, writer.one_stock, writer.stream_columns, writer.long, writer.wide])()
    titles = [[title] for title in rng.sample(TITLES, rng.randint(0, 2))] + [[]] * writer.chance(0.5)
    notes = (
        [[]] * writer.chance(0.7) + rng.sample(FOOTNOTES, rng.randint(0, 2)) + [["a High water; some days estimated."]]
    )
    if writer.chance(0.15):
        writer.layout.has_other_numbers = True
        notes += [[], ["", "SUMMARY OUTPUT"], ["Multiple R", 0.61], ["Observations", 12]]
    margin = [""] * rng.choice([0, 0, 0, 1, 2])
    writer.layout.rows = [margin + row if row else [] for row in (*titles, *table, *notes)]
    return writer.layout


def save(rows, folder, rng):
    """As a workbook or as text, padded to a rectangle as Excel pads it."""
    if rng.random() < 0.2:
        with xlsxwriter.Workbook(folder / "s.xlsx") as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        return folder / "s.xlsx"
    width = max(map(len, rows))
    with (folder / "s.csv").open("w", newline="", encoding=rng.choice(["utf-8", "utf-8-sig", "utf-16"])) as file:
        csv.writer(file, delimiter=rng.choice(",,;\t")).writerows([*row, *[""] * (width - len(row))] for row in rows)
    return folder / "s.csv"
