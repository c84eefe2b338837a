"""Are real files read rightly? Runs the shared workbooks and writes docs/validation.md: python -m studies.reading"""

import argparse
import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from escgoal.api.checking import checked
from escgoal.data.load import Loaded
from escgoal.problems import Message, as_message
from escgoal.spec.overrides import parse
from escgoal.stock import Stock
from studies import pages

FOLDER = pages.SHARED / "field-files" / "workbooks"
# Model-labelled: whether each warning is true, by its cells and the slips that the answers list.
VERDICTS = Path(__file__).with_name("warning_verdicts.json")
MOST_CHOICES = 3
# Each of these says that the numbers read may be another series than the one wanted.
_NAMING_A_CAUSE = ("roles.", "rows.")
Answer = dict[str, Any]


@dataclass
class Result:
    """`choices` is the fewest that lead to the answer, and `warnings` are those of that reading."""

    answer: Answer
    choices: int | None = None
    warnings: list[Message] = field(default_factory=list)
    misreads: list[str] = field(default_factory=list)


def answers() -> list[Answer]:
    return list(json.loads((FOLDER / "answers.json").read_text(encoding="utf-8")))


@cache
def read(file: str, assignments: tuple[str, ...]) -> Loaded:
    return checked([FOLDER / file], parse(assignments), None).loaded


def readings(file: str, taken: tuple[str, ...] = (), depth: int = 0) -> Iterator[tuple[int, tuple[str, ...], Loaded]]:
    """The bare reading, and every one that the offered choices lead to."""
    yield depth, taken, (loaded := read(file, taken))
    for problem in loaded.problems[:1] if depth <= MOST_CHOICES else ():
        for choice in as_message(problem).choices:
            yield from readings(file, taken + choice.cure.assignments, depth + 1)


def faults(answer: Answer, stock: Stock) -> list[str]:
    """A sum of days may stand among the incomplete counts."""
    series = stock.series | {"escapement": stock.series.get("escapement", {}) | stock.escapement.minimums}
    completed = stock.brood_table.completed if stock.brood_table else []
    found = [
        f"{name} {year} is used"
        for name, years in answer["absent"].items()
        for year in years
        if year in series.get(name, {})
    ]
    for name, expected in answer["expect"].items():
        for year, value in ((int(year), value) for year, value in expected.items()):
            slack, ours = 0.05 if name == "recruits" and year in completed else 0.001, series.get(name, {}).get(year)
            if ours is None or abs(ours - value) > slack * value:
                found.append(f"{name} {year} is {ours}, not {value}")
    return found


def stocks_of(answer: Answer, loaded: Loaded) -> list[Stock]:
    own = [stock for stock in loaded.stocks if not answer["sheet"] or answer["sheet"] == stock.sheet_found]
    return (
        [stock for stock in own if re.search(rf"\b{answer['stock']}\b", stock.name, re.IGNORECASE)]
        if "stock" in answer
        else own
    )


def tried(answer: Answer) -> Result:
    """Where columns are each made a stock, the table is right if one of them is the answer."""
    result = Result(answer)
    for depth, taken, loaded in sorted(readings(answer["file"]), key=lambda each: each[0]):
        warnings, stocks = list(map(as_message, loaded.warnings)), stocks_of(answer, loaded)
        if answer.get("refuse"):
            result.choices = 0 if not taken else result.choices
            result.misreads += [f"{' '.join(taken)}: read"] if loaded.stocks else []
        elif any(not faults(answer, stock) for stock in stocks):
            if result.choices is None:
                result.choices, result.warnings = depth, warnings
        elif stocks and not any(each.name.startswith(_NAMING_A_CAUSE) for each in warnings):
            result.misreads.append(f"{' '.join(taken)}: {faults(answer, stocks[0])[0]}")
    return result


def _key(warning: Message) -> str:
    place = (
        warning.place.removeprefix(f"{FOLDER}/")
        if warning.place
        else warning.statement.removeprefix(f"{FOLDER}/").partition(": ")[0]
    )
    return f"{warning.name} | {place}"


def report(results: Sequence[Result]) -> str:
    steps = Counter(result.choices for result in results if not result.answer.get("refuse"))
    refusals = [result for result in results if result.answer.get("refuse")]
    right = sum(result.choices is not None and result.choices <= MOST_CHOICES for result in results)
    verdicts = json.loads(VERDICTS.read_text(encoding="utf-8"))
    warnings = {_key(warning): warning for result in results for warning in result.warnings}
    false = [key for key in warnings if not verdicts.get(key, "").startswith("true")]
    rows = [
        ["Right at once", str(steps[0])],
        *([f"Right after {n} offered choice{'s' * (n > 1)}", str(steps[n])] for n in range(1, MOST_CHOICES + 1)),
        ["Rightly refused, having no escapement", str(sum(not result.misreads for result in refusals))],
        ["Not reached in three choices", str(len(results) - right)],
        ["**Right at once or within three choices**", f"**{right} of {len(results)} ({right / len(results):.0%})**"],
        [
            "**Some offered choice gives other numbers, with no warning of the cause**",
            f"**{sum(bool(each.misreads) for each in results)}**",
        ],
        ["**Warnings that are false**", f"**{len(false)} of {len(warnings)}**"],
    ]
    by_name = Counter(warning.name for warning in warnings.values())
    named = [
        [f"`{name}`", str(times), str(sum(key.startswith(f"{name} ") for key in false))]
        for name, times in sorted(by_name.items())
    ]
    return f"{pages.table(['Outcome', 'Tables'], rows)}\n\n{pages.table(['Warning', 'Given', 'False'], named)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="Print the files that match this, and leave the page alone.")
    only, results = parser.parse_args().only, []
    for answer in (each for each in answers() if re.search(only, each["file"])):
        results.append(result := tried(answer))
        print(
            answer["file"], answer["sheet"] or "", f"choices: {result.choices}", *result.misreads, sep=" | ", flush=True
        )
    verdicts = json.loads(VERDICTS.read_text(encoding="utf-8"))
    for key, warning in {_key(each): each for result in results for each in result.warnings}.items():
        if key not in verdicts:
            print(f"Not judged, and so counted as false: {key}\n    {warning.statement.partition(': ')[2][:250]}")
    if not only:
        pages.update("validation.md", "reading", report(results))


if __name__ == "__main__":
    main()
