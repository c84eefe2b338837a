"""What each control saves, judged by what the command line then reads."""

import pytest

import escgoal
from escgoal.api.page.undoing import undone

YEARS = range(2001, 2013)
COLUMNS = {
    "Yr": list(YEARS),
    "Fence": [1510, 1720, 980, 2210, 1330, 1890, 760, 2430, 1150, 1620, 2050, 1270],
    "Net": [410, 530, 220, 870, 340, 660, 150, 910, 300, 480, 720, 390],
    "Rod": [41, 17, 63, 28, 90, 35, 52, 74, 19, 66, 23, 48],
    "Doubt": [0.11, 0.12, 0.2, 0.14, 0.1, 0.16, 0.13, 0.18, 0.12, 0.15, 0.11, 0.17],
    "Young": [31, 44, 28, 52, 39, 47, 35, 41, 58, 33, 46, 37],
    "Old": [72, 51, 66, 43, 70, 55, 61, 49, 45, 68, 57, 64],
}
OBSCURE = "\n".join(",".join(map(str, row)) for row in (COLUMNS, *zip(*COLUMNS.values(), strict=True))) + "\n"
PLAIN = OBSCURE.replace("Fence", "Escapement").replace("Net", "Harvest")
AREA = (
    "System,Species,Type,Lower,Upper,2012,2013,2014,2015,2016\n"
    "Alder River,coho,SEG,100,200,90,150,210,80,120\n"
    "Alder River,chum,BEG,1000,2000,900,1500,2100,800,1200\n"
    "Birch Creek,coho,SEG,300,600,350,250,410,280,520\n"
    "Cedar Lake,sockeye,SEG,5000,9000,6100,7200,4300,8400,9500\n"
)


def column(name):
    return dict(zip(YEARS, COLUMNS[name], strict=True))


def stocks(page):
    return {stock.id: stock for stock in escgoal.load(page.file)}


def set_field(page, key, value, was="", **scope):
    return page.refusal("field", field=key, label=key, value=value, was=was, **scope)


def test_each_role_reads_its_own_column(opened):
    page = opened(OBSCURE)
    assert page.state.questions
    for columns, role in [
        ("B", "escapement"),
        ("C:D", "harvest"),
        ("E", "escapement:cv"),
        ("F", "ages:4"),
        ("G", "ages:5"),
    ]:
        page.role(columns, role)
    stock = page.stock
    assert (stock.escapement.values, stock.escapement.cv) == (column("Fence"), column("Doubt"))
    assert [each.harvest.values for each in stock.fisheries] == [column("Net"), column("Rod")]
    assert list(stock.ages.ages) == [4, 5]
    assert list(stock.ages.shares[2001]) == pytest.approx([31 / 103, 72 / 103])
    menus = page.view("/data").xpath("//button[@data-column]/text()")
    assert menus == ["Year", "Escapement", "Harvest", "Harvest", "CV of escapement", "Age 4", "Age 5"]


@pytest.mark.parametrize("first", ["escapement", "harvest", "index", "run", "streams", "not used", "ages:4"])
def test_a_column_that_is_given_another_role_loses_the_one_that_it_had(opened, first):
    page = opened(OBSCURE)
    page.role("C", first)
    page.role("C", "escapement")
    page.role("B", "escapement")
    page.role("C", "not used")
    assert page.stock.series == {"escapement": column("Fence")}


def test_columns_can_be_streams_to_add_up_or_stocks_of_their_own(opened):
    page = opened(OBSCURE)
    page.role("B", "streams")
    page.role("C", "streams")
    assert page.stock.escapement.values == {year: column("Fence")[year] + column("Net")[year] for year in YEARS}
    page.role("B:C", "stocks")
    assert [each.escapement.values for each in stocks(page).values()] == [column("Fence"), column("Net")]


def test_a_table_with_no_known_header_is_read_once_its_years_are_pointed_at(opened):
    page = opened("Note,When,Fence\n" + "".join(f"ok,{year},{count}\n" for year, count in column("Fence").items()))
    page.role("B", "year")
    page.role("C", "escapement")
    assert page.stock.escapement.values == column("Fence")


def test_a_column_of_a_table_of_goals_takes_a_role_too(opened):
    page = opened(AREA.replace("Lower,Upper", "Floor,Ceiling"))
    page.role("D", "Lower")
    page.role("E", "Upper")
    assert [each.goals.current.bounds for each in stocks(page).values()][2] == (300, 600)


@pytest.mark.parametrize("cells", ["B3", "A3"])
def test_a_count_or_its_year_is_marked_and_cleared(opened, cells):
    page = opened(PLAIN)
    page.mark(cells, "incomplete")
    page.mark(cells, "preliminary")
    assert page.stock.escapement.minimums == {2002: 1720}
    assert list(page.stock.annotations.on_years) == [2002]
    page.mark(cells, "missing")
    assert 2002 not in page.stock.escapement.years
    assert (2002 in page.stock.fisheries[0].harvest.values) == (cells == "B3")
    page.mark(cells, "clear")
    assert page.stock.escapement.values == column("Fence") and "cells" not in page.keys["table"][0]


def test_a_year_across_the_top_is_marked_for_every_stock(opened):
    page = opened(AREA)
    page.mark("J1", "preliminary")
    page.mark("F1", "missing")
    page.mark("G4", "incomplete")
    read = list(stocks(page).values())
    assert all(2016 in each.annotations.on_years and 2012 not in each.escapement.values for each in read)
    assert [each.escapement.minimums for each in read] == [{}, {}, {2013: 250}, {}]


def test_a_mark_follows_its_year_when_a_row_is_added_and_a_stale_click_is_refused(opened, write):
    page = opened(PLAIN)
    page.mark("B3", "incomplete")
    stale = page.of_sheet()
    write("alder.csv", PLAIN.replace("\n2001", "\n2000,999,1,1,0.1,1,1\n2001"))
    assert "cells may have moved" in page.refusal("mark", cells="B4", mark="missing", **stale)
    assert page.stock.escapement.minimums == {2002: 1720}
    assert page.state.changes[0].startswith("Added: the escapement of 2000")


def test_two_blocks_of_one_sheet_are_two_stocks(opened):
    rows = zip(YEARS, COLUMNS["Fence"], COLUMNS["Net"], strict=True)
    page = opened("Year,Escapement,,Year,Escapement\n" + "".join(f"{y},{a},,{y - 20},{b}\n" for y, a, b in rows))
    page.post("block", block="only", cells="A1:B13", **page.of_sheet())
    page.post("block", block="another", cells="D1:E13", **page.of_sheet())
    assert (
        set_field(page, "name", "Birch", was=page.keys["table"][1].get("name", ""), sheet=page.state.sheets[1].name)
        == ""
    )
    assert [each.escapement.values[each.years[0]] for each in stocks(page).values()] == [1510, 410]
    page.post("block", block="remove", cells="", **page.of_sheet(1))
    assert page.stock.escapement.values == column("Fence")


def test_only_a_choice_that_was_tried_and_is_on_offer_is_taken(opened):
    page = opened(OBSCURE)
    assert page.state.questions[0].choices == ()
    page.site.workspace.try_choices()
    assert "no longer" in page.refusal("answer", cure='--set "file=../other.csv"')
    page.post("answer", cure=next(str(each.cure) for each in page.state.questions[0].choices if "Fence" in each.label))
    assert page.stock.escapement.values == column("Fence")


def finding(page, stock, kind, **form):
    seen = page.view(f"/stock?id={stock}").xpath("//input[@name='seen']/@value")[0]
    return page.refusal("finding", **{"stock": stock, "finding": kind, "seen": seen, "reason": ""} | form)


def test_a_finding_is_for_one_species_of_a_river_and_can_be_withdrawn(opened):
    page = opened(AREA)
    chum = page.state.loaded.reviewed[1].id
    assert finding(page, chum, "bounds", type="SEG", lower="1100", upper="", reason="A new\r\nweir.") == ""
    read = stocks(page)
    assert [each.id for each in read.values() if each.finding and each.finding != each.goals.current] == [chum]
    assert (read[chum].finding.bounds, read[chum].spec.finding[0].reason) == ((1100,), "A new weir.")
    assert "is over the upper" in finding(page, chum, "bounds", type="SEG", lower="900", upper="800")
    assert "another tab" in finding(page, chum, "remove", seen="{}")
    assert finding(page, chum, "withdraw") == "" and "finding" not in page.keys


def test_a_finding_against_the_workbooks_is_a_question(opened):
    page = opened(AREA.replace("2016\n", "2016,Recommendation\n").replace(",120\n", ",120,Eliminate\n"))
    coho = page.state.loaded.reviewed[0].id
    assert finding(page, coho, "bounds", type="SEG", lower="90", upper="180") == ""
    page.site.workspace.try_choices()
    (cure,) = page.view(f"/stock?id={coho}").xpath("//button[.='To go by this one']/@value")
    page.post("answer", cure=cure)
    assert stocks(page)[coho].finding.bounds == (90, 180)


def test_a_stock_of_concern_finding_brings_its_memo_among_the_previews(opened):
    page = opened(AREA)
    assert "Concern memo" not in page.view("/documents").xpath("//nav//a/text()")
    assert set_field(page, "concern", "List as a yield concern", stock=page.state.loaded.reviewed[2].id) == ""
    assert [each.spec.concern for each in stocks(page).values()] == [None, None, "List as a yield concern", None]
    assert "Concern memo" in page.view("/documents").xpath("//nav//a/text()")


def test_every_change_keeps_the_comments_and_is_undone_in_turn(opened, tmp_path):
    page = opened(PLAIN)
    page.file.write_bytes(b"# Ours.\r\n" + page.file.read_bytes().replace(b"\n", b"\r\n"))
    changes = [
        lambda: page.role("D", "harvest"),
        lambda: page.mark("B5", "missing"),
        lambda: set_field(page, "memo.from", "Area staff, Division of Sport Fish", was="Escapement goal review staff"),
        lambda: finding(page, page.stock.id, "bounds", type="SEG", lower="1000", upper="2000"),
        lambda: page.post("prose", field="introduction", label="Introduction", value="First words.", was=""),
    ]
    versions = []
    for change in changes:
        versions.append(page.file.read_bytes())
        assert not change() and page.file.read_bytes() != versions[-1]
        assert page.file.read_bytes().startswith(b"# Ours.\r\n# An escapement goal review.")
    for version in reversed(versions):
        page.post("undo")
        assert page.file.read_bytes() == version
    assert (tmp_path / "alder.csv").read_text(encoding="utf-8") == PLAIN


def test_an_edit_from_a_text_editor_survives_a_change_and_its_undoing(opened):
    page = opened(PLAIN)
    page.role("D", "harvest")
    text = page.file.read_text(encoding="utf-8")
    page.file.write_text(text.replace('# area = "Southeast Alaska"', 'area = "North"  # typed'), encoding="utf-8")
    assert "Yours was not saved: South" in set_field(page, "review.area", "South")
    assert set_field(page, "memo.subject", "Goals") == ""
    page.post("undo")
    page.post("undo")
    assert 'area = "North"  # typed' in page.file.read_text(encoding="utf-8")
    assert "harvest" not in page.keys["table"][0] and "memo" not in page.keys


@pytest.mark.parametrize(
    ("before", "after", "now", "expected"),
    [
        ("a\nb\n", "a\nB\n", "x\na\nB\n", "x\na\nb\n"),
        ("a\nb\n", "a\nB\n", "a\nmine\n", None),
        ("a\nb\nc\n", "a\nc\n", "a\nc\nd\n", "a\nb\nc\nd\n"),
        ("[x]\na\n", "[x]\na\n[y]\nb\n", "[x]\na\n[y]\nb\nmine\n", None),
    ],
)
def test_undoing_leaves_what_was_typed_since(before, after, now, expected):
    assert undone(before, after, now) == expected


def test_prose_never_replaces_a_file_or_a_newer_version(opened, write, tmp_path):
    page, theirs = opened(PLAIN), write("prose/introduction.md", "Not ours.")
    form = {"field": "introduction", "label": "Introduction"}
    page.post("prose", value="One.", was="", **form)
    ours = tmp_path / page.keys["prose"]["introduction"]
    ours.write_text("From an editor.", encoding="utf-8")
    assert "Yours was not saved: One. Two." in page.refusal("prose", value="One. Two.", was="One.", **form)
    assert [each.read_text(encoding="utf-8") for each in (theirs, ours)] == ["Not ours.", "From an editor."]


def test_a_file_that_cannot_be_read_is_shown_and_never_written_over(opened):
    page = opened(PLAIN)
    page.file.write_text("[[table]\n", encoding="utf-8")
    assert "cannot be read" in page.view("/data").text_content()
    assert "Mend that" in set_field(page, "review.area", "North")
    assert page.file.read_text(encoding="utf-8") == "[[table]\n"


def test_only_the_reviews_own_files_are_read_or_served(opened, write):
    page = opened(PLAIN)
    for name in ("escgoal-out/notes.html", "private.txt", "~$alder.xlsx", "inner/birch.csv"):
        write(name, PLAIN)
        assert "no longer in the folder" in page.refusal("add_file", file=name)
    for address in (
        "files/notes.html",
        "files/../private.txt",
        "files/..%2Falder.csv",
        "static/../alder.csv",
        "static/x",
    ):
        assert page.get(f"/{address}")[0] in (404, 405)


def test_the_goals_are_sorted_with_what_most_needs_attention_first(opened):
    page = opened(AREA.replace("350,250,410", "150,250,210"))
    rows = page.view("/goals?by=below").xpath("//tbody/tr")
    assert [" ".join(row.xpath("*")[8].text_content().split()) for row in rows] == [
        "4 of 5",
        "2 of 5",
        "2 of 5",
        "1 of 5",
    ]
    assert "Birch Creek" in rows[0].text_content() and "Below in 4 of 5" in rows[0].text_content()
