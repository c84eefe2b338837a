"""What the memo, report, status update, concern memo and slides say of random reviews, against an independent count."""

import re
from collections import Counter
from dataclasses import dataclass

import pptx
import pytest

import escgoal
from tests.helpers import page_of, words
from tests.reports.pages import rows_of, uncited, unclean_prose
from tests.reports.random_reviews import YEARS, rows_for, tally, write_review

SEEDS = [*range(4), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(4, 24))]
NUMBERS = ["none", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
SHARE = r"(?:(?P<some>\d+) of (?:the )?|all )(?P<of>\d+)"
SPAN = r"(?: odd| even)? years(?: judged)? \((?P<first>\d{4})–(?P<last>\d{4})\)"


def in_digits(text):
    text = " ".join(text.split()).replace(" both ", " all 2 ")
    return re.sub(rf"\b({'|'.join(NUMBERS)})\b", lambda word: str(NUMBERS.index(word[0].lower())), text, flags=re.I)


@dataclass
class Written:
    rows: list
    pages: dict
    slides: list

    @property
    def texts(self):
        return {kind: in_digits(words(page)) for kind, page in self.pages.items()} | {"slides": " ".join(self.slides)}

    def with_fate(self, *fates):
        return [row for row in self.rows if row.fate in fates]

    def paragraphs(self, kind):
        return [in_digits(words(each)) for each in self.pages[kind].xpath("//main//p | //main//li")]


@pytest.fixture(scope="module", params=SEEDS)
def review(request, tmp_path_factory):
    folder, rows = tmp_path_factory.mktemp("random"), rows_for(request.param)
    paths, pages = write_review(rows, folder), {}
    for kind in ("memo", "report", "status", "concern"):
        outcome = getattr(escgoal, kind)(paths, out=folder / kind, formats=["html"])
        assert (outcome.exit_status, outcome.problems) == (0, []) and "no-reason" not in str(outcome.warnings)
        pages[kind] = page_of(folder / kind / f"{kind}.html")
    escgoal.slides(paths, out=folder / "slides")
    slides = pptx.Presentation(folder / "slides/slides.pptx").slides
    said = [in_digits(" ".join(shape.text for shape in each.shapes if shape.has_text_frame)) for each in slides]
    return Written(rows, pages, said)


def share(found):
    return int(found["some"] or found["of"]), int(found["of"])


def check_record(found, row):
    judged, below = row.record()
    expected = (len(below) if found["verb"] == "fell below" else len(judged) - len(below), len(judged))
    assert (share(found), int(found["first"]), int(found["last"])) == (expected, judged[0], judged[-1]), found[0]
    assert (found["verb"] == "fell below") == bool(below), found[0]


def test_the_prose_is_clean_and_no_paragraph_is_repeated(review):
    for kind, page in review.pages.items():
        assert (unclean_prose(page), uncited(page)) == ([], [])
        assert not re.search(r"\balways\b|andidate|has no yield curves", review.texts[kind])
        body = page.xpath("//main//p[not(ancestor::*[@class='notes' or @data-explorer or contains(@class, 'facts')])]")
        assert [text for text, n in Counter(map(words, body)).items() if n > 1 and len(text) > 80] == []


def test_goals_before_and_after_and_the_changes(review):
    before = sum(bool(row.goal) for row in review.rows)
    after = before + len(review.with_fate("establish")) - len(review.with_fate("eliminate"))
    changes = len(review.rows) - len(review.with_fate("keep", "replaced"))
    verbs = {
        "changing": review.with_fate("revise", "retype", "expand"),
        "replacing": review.with_fate("replace"),
        "eliminating": review.with_fate("eliminate"),
        "establishing": review.with_fate("establish"),
    }
    for kind in ("memo", "report"):
        verdict = re.search(r"reviewed (\d+) escapement goals, and recommends ([^.]*)\.", review.texts[kind])
        assert int(verdict[1]) == before
        said = {verb: int(n) for verb, n in re.findall(r"(\w+ing) (?:all )?(\d+)", verdict[2])}
        assert said == {verb: len(rows) for verb, rows in verbs.items() if rows}
        assert re.search(rf" {changes} changes? there would (still )?be {after} goals", review.texts[kind])
        assert len([row for row in rows_of(review.pages[kind], "changes") if len(row) > 1]) == changes
    assert re.search(rf"{before} goals reviewed: {changes} changes? would leave {after}\b", review.texts["slides"])


def test_every_change_is_in_the_abstract_on_page_one_and_on_a_slide_with_its_reason(review):
    (abstract, _) = map(words, review.pages["report"].xpath("//div[contains(@class, 'abstract')]/p"))
    opening = words(review.pages["memo"].xpath("//div[contains(@class, 'opening')]")[0])
    for row in (row for row in review.rows if row.fate not in ("keep", "replaced")):
        assert row.system in abstract and row.reason in opening
        (slide,) = [each for each in review.slides if each.startswith(row.name)]
        assert row.reason in slide and (row.new or row.goal).bounds in slide


def test_the_tallies_of_the_last_two_years(review):
    three_ways = r"(\d+) w\w+ below (?:it|the goal), (\d+) w\w+ within it and (\d+) w\w+ above it"
    now, before = tally(review.rows, 2024), tally(review.rows, 2023)
    for kind in ("memo", "report", "status"):
        said = re.findall(rf"Of the (\d+) [a-z ]*in (\d+), {three_ways}", review.texts[kind])
        assert [list(map(int, each)) for each in said] == [[sum(now), 2024, *now], [sum(before), 2023, *before]]
    for kind in ("memo", "report", "slides"):
        found = re.search(rf"In 2024, escapement (?P<verb>was below|reached the) goal for {SHARE}", review.texts[kind])
        assert share(found) == (now[0] or sum(now), sum(now)) and (found["verb"] == "was below") == bool(now[0])
        if worst := re.search(rf"including {SHARE} (?P<species>\w+) salmon stocks", review.texts[kind]):
            counts = tally([row for row in review.rows if row.species == worst["species"]], 2024)
            assert share(worst) == (counts[0], sum(counts))


def test_the_status_updates_table_of_years(review):
    for year, *cells in rows_of(review.pages["status"], "by-year"):
        assert list(map(int, cells[:6:2])) == tally(review.rows, int(year))


def test_the_stocks_to_watch(review):
    missed = {row.name for row in review.rows if not row.line and [row.place(y) for y in YEARS].count("below") >= 4}
    for kind in ("memo", "report", "slides"):
        found = re.search(r"below goal in at least 4 of the last 5 years: ([^.]*)\.", review.texts[kind])
        named = {row.name for row in review.rows if not row.line and found and row.name in found[1]}
        assert named == missed


def test_the_summary_table_has_every_count_and_note_with_grey_under_the_goal_of_its_row(review):
    expected = []
    for row in review.rows:
        expanded = [(row.new, row.factor)] * (row.fate == "expand")
        for goal, factor in [(row.goal, 1), *[(row.oeg, 1)] * bool(row.oeg), *expanded]:
            counts = {year: factor * count for year, count in sorted(row.counts.items())}
            grey = {year for year, count in counts.items() if goal and year >= goal.since and count < goal.lower}
            expected.append([f"*{count:,}*" if year in grey else f"{count:,}" for year, count in counts.items()])
    for kind in ("memo", "report"):
        rows = [row[-6:-1] for row in rows_of(review.pages[kind], "summary") if len(row) > 1]
        assert [[cell for cell in row if cell not in ("", "NA")] for row in rows] == expected
        assert all(row.note in review.texts[kind] for row in review.rows)


def test_each_stocks_record(review):
    unnamed = rf"Escapement (?P<verb>fell below|reached) the current lower bound in {SHARE}{SPAN}"
    checked = 0
    for row in (row for row in review.rows if row.goal and not row.line and not row.oeg):
        named = rf"{re.escape(row.name)} (?P<verb>fell below|reached) its goal in {SHARE}{SPAN}"
        own = [text for kind in ("memo", "report") for text in review.paragraphs(kind) if text.count(" salmon") == 1]
        about = [text for text in (*own, *review.slides) if row.name in text and "in place of" not in text]
        for found in (
            *(found for text in review.texts.values() for found in re.finditer(named, text)),
            *(found for text in about for found in re.finditer(unnamed, text)),
        ):
            check_record(found, row)
            checked += 1
    assert checked >= 4


def test_the_goals_that_do_not_change(review):
    for species in dict.fromkeys(row.species for row in review.with_fate("keep")):
        rows = [row for row in review.with_fate("keep") if row.species == species]
        (said,) = [text for text in review.paragraphs("memo") if text.lower().startswith(f"{species.lower()} salmon (")]
        reached, _, fell = said.partition(" fell ")
        missed, met = ([row for row in rows if row.record()[0] and bool(row.record()[1]) == way] for way in (1, 0))
        assert f"({len(rows)} goal" in said and bool(fell) == bool(missed)
        if counted := re.search(rf"short at least once for {SHARE}", fell):
            assert share(counted) == (len(missed), len(rows))
        else:
            assert all(re.search(rf"{row.system}[^;]* in {row.record()[1][0]}", fell) for row in missed)
        assert f"judged for {len(met)} goals" in reached or all(row.system in reached for row in met)


def test_a_goal_in_new_units_has_its_arithmetic(review):
    for row in review.with_fate("expand"):
        for kind in ("memo", "report", "slides"):
            assert f"{row.goal.bounds} × {row.factor}.00 = {row.new.bounds}" in review.texts[kind]


def test_the_concern_memo_has_each_stock_that_it_should_with_a_true_tally_for_each_goal(review):
    def tallies(row):
        for goal in filter(None, (row.goal, row.oeg)):
            judged = [year for year in sorted(row.counts) if year >= goal.since]
            yield judged, [year for year in judged if row.counts[year] < goal.lower]

    wanted = [row for row in review.rows if row.listed or row.concern or any(len(b) >= 4 for _, b in tallies(row))]
    sections = {words(each[0]): in_digits(words(each)) for each in review.pages["concern"].xpath("//section")}
    assert set(sections) == {row.name for row in wanted}
    for row in wanted:
        said, counted = (
            sections[row.name].replace("the 1 year", "all 1 years"),
            [each for each in tallies(row) if each[0]],
        )
        found = list(re.finditer(rf"It (?P<verb>met|was below) its [^.]*? in {SHARE} years", said))
        expected = [
            (len(b) if f["verb"] != "met" else len(j) - len(b), len(j))
            for f, (j, b) in zip(found, counted, strict=True)
        ]
        assert list(map(share, found)) == expected
        has_recovered = row.listed == ("management", 2018) and all(len(j) - len(b) >= 4 for j, b in tallies(row))
        assert ("for possible delisting" in said) == has_recovered
        assert ("for a closer look" in said) == (not row.listed and any(len(b) >= 4 for _, b in tallies(row)))
        assert (f"of {row.listed[0]} concern since {row.listed[1]}" in said) if row.listed else "has been a" not in said
        decision = {"C": "continue as a", "D": "no longer be listed", "L": "recommends listing"}.get(row.concern[:1])
        decision = "to 1 of conservation concern" if "conservation" in row.concern else decision
        assert (decision in said) if decision else not re.search("recommends (listing|that)", said)


def test_the_first_page_of_the_concern_memo(review):
    text, new = review.texts["concern"], [row for row in review.rows if row.concern.startswith("List")]
    assert ("a screening for staff" in text) == (not any(row.concern for row in review.rows)) and "qualif" not in text
    assert re.findall(r"that the Board list (\d+) stock", text) == [str(len(new))] * bool(new)
    listed = sum(bool(row.listed) for row in review.rows)
    assert re.findall(r"(\d+) (?:is|are) listed already", text) == [str(listed)] * bool(listed)
    assert f"The counts of {sum(bool(row.goal) for row in review.rows)} stocks with a goal" in text
