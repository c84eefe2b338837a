"""A build of the Southeast review, beside the five commands that made the same files in version 0.2.0."""

import shutil
from pathlib import Path

import openpyxl

from studies import pages
from studies.benchmark.timing import against, escgoal
from studies.benchmark.waits import checkout_of

RELEASE = "055a7e7"
BOOK = pages.SHARED / "field-files" / "southeast-review-2017" / "southeast-2017.xlsx"
ANSWERS = (
    "East Alsek:escapement.column=East Alsek Peak Count",
    "East Alsek:name=East Alsek River",
    "Chilkat Lake:escapement.column=DS",
    "Coho history:same_as.Ford Arm Lake=Ford Arm Creek",
)
_PDFS = 4
# That version needs a stock file for each sheet of goals, each analysed stock and each longer record.
_NEW_UNITS = {"K4": "500-1400", "K6": "550-1300", "K9": "2150-4300"}
_OF_SHEETS = {
    "Chinook": 'skip = "K5,K7,K10"\n' + "".join(f'read_as.{k} = "Change to BEG {v}"\n' for k, v in _NEW_UNITS.items()),
    "Sockeye": "",
    "Coho": 'read_as = { A8 = "Montana Creek", A9 = "Peterson Creek" }\nskip = "B8:B9"\n',
    "Pink": "",
    "Chum": 'skip = "4,8"\n',
}
_OF_STOCKS = [
    ("Berners River", "coho", "Berners", ""),
    ("Tsiu-Tsivat rivers", "coho", "Tsiu-Tsivat", ""),
    (
        "East Alsek River", "sockeye", "East Alsek",
        'escapement.column = "East Alsek Peak Count"\nharvest.column = "Total Harvest"',
    ),
    (
        "Chilkat Lake", "sockeye", "Chilkat Lake",
        'escapement = { column = "DS", cv = "DS.cv" }\nharvest = { column = "Hbelow", cv = "Hbelow.cv" }\nages = {}\n'
        'index = [{ name = "mr", column = "mr", cv = "mr.cv" }, { name = "weir", column = "weir", cv = "weir.cv" }]',
    ),
    *(
        (name.replace("Arm Lake", "Arm Creek"), "coho", "Coho history", f'escapement.column = "{name}"')
        for name in ("Auke Creek", "Montana Creek", "Peterson Creek", "Hugh Smith Lake", "Ford Arm Lake")
    ),
]  # fmt: skip


def _stock_files(folder: Path) -> None:
    texts = [f'species = "{sheet}"\nsheet = "{sheet}"\n{keys}' for sheet, keys in _OF_SHEETS.items()]
    texts += [
        f'name = "{name}"\nspecies = "{kind}"\nsheet = "{sheet}"\n{keys}' for name, kind, sheet, keys in _OF_STOCKS
    ]
    for number, text in enumerate(texts):
        (folder / f"{number:02}.stock.toml").write_text(f'file = "{BOOK.name}"\n{text}\n', encoding="utf-8")


def _separately(checkout: Path, work: Path) -> float:
    (folder := work / "by-stock-files").mkdir()
    shutil.copy(BOOK, folder)
    _stock_files(folder)
    commands = (["memo"], ["report"], ["report", "--review"], ["status"], ["slides"])
    options = [folder, "--out", work / "separately"]
    return sum(escgoal(*each, *options, cache=work / "separate-cache", checkout=checkout).seconds for each in commands)


def building(work: Path) -> str:
    if not BOOK.exists() or not (earlier := checkout_of(RELEASE, work)):
        return f"This needs the Southeast workbook and commit {RELEASE}."
    (folder := work / "review").mkdir()
    book, cache = Path(shutil.copyfile(BOOK, folder / BOOK.name)), work / "build-cache"
    escgoal("new", book, "--out", folder, *(f"--set={BOOK.name}/{each}" for each in ANSWERS), cache=cache)

    def build() -> float:
        return escgoal("build", folder, "--format", "html,pdf", cache=cache).seconds

    theirs, first, again = _separately(earlier, work), build(), build()
    if len([*work.glob("separately/*.pdf"), *folder.glob("escgoal-out/*.pdf")]) != 2 * _PDFS:
        raise SystemExit("Some document was not written, so the times would mean nothing.")
    edited = openpyxl.load_workbook(book, rich_text=True)
    edited["Chum"]["K6"] = "Change to LB SEG 110,000"
    edited.save(book)
    rows = [
        ["A first build, with an empty cache", f"{first:.0f} s", *against(first / theirs, 0.5, ".2f")],
        ["A build after a change of one finding", f"{(after := build()):.0f} s", *against(after / theirs, 0.25, ".2f")],
        ["A build with nothing changed", f"{again:.0f} s", f"{again / theirs:.2f}", ""],
        ["The five commands of version 0.2.0, with an empty cache", f"{theirs:.0f} s", "", ""],
    ]
    return pages.table(["What", "Time", "Share", "Target"], rows)
