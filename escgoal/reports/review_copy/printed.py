"""What a review copy's pages say, for setting against its attachments and the rerun."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from escgoal.reports.review_copy.attachments import RECORD
from escgoal.reports.review_copy.figures import percentile_name
from escgoal.reports.review_copy.unpacking import ReviewCopy
from escgoal.reports.sections.names import full_name
from escgoal.stock import Stock

_ROWS = {
    "S_msy": "Spawners for MSY, ?S ?MSY", "MSY": "Maximum sustained yield, MSY",
    "U_msy": "Harvest rate at MSY, ?U ?MSY",
    "S_eq": "Spawners at equilibrium, ?S ?EQ", "S_max": "largest return, ?S ?MAX", "S_gen": "one generation, ?S ?GEN",
}  # fmt: skip
_NUMBER = r"(\d[\d,]*(?:\.\d+)?%?)"


@dataclass(frozen=True)
class Printed:
    """`rounding` is how far the number may be from the value that it stands for."""

    name: str
    value: float
    rounding: float


def hash_faults(copy: ReviewCopy) -> list[str]:
    """A line for each file that is not the one that the report was made from."""
    hashes = {each.name: each.sha256 for each in copy.attachments}
    recorded = copy.record.hashes if copy.record else {}
    printed, letters = set(re.findall(r"\b[0-9a-f]{64}\b", copy.text)), _letters(copy.text)
    if not printed and not recorded:
        return ["The pages list no hashes, so the attachments cannot be checked."]
    faults = [
        f"{name} is not the file that the report was made from: its SHA-256 is not the one listed."
        for name, digest in hashes.items()
        if (printed and _letters(name) + digest not in letters)
        or (recorded and name != RECORD and recorded.get(name) != digest)
    ]
    faults += [f"{name[:80]!r} is listed, but is not attached." for name in recorded if name not in hashes]
    if not faults and printed - set(hashes.values()):
        faults.append("The pages list a file that is not attached.")
    return faults


def _letters(text: str) -> str:
    return re.sub("[^A-Za-z0-9]", "", text)


def reference_points(copy: ReviewCopy, stock: Stock) -> Iterator[Printed]:
    """From the stock's table of them. A stock's name may be broken across lines at any hyphen."""
    names = {_letters(name) for name in (stock.name, full_name(stock))}
    for table in re.finditer(
        r"–Reference points for (.{1,300}?)\. Quantity Median (\d\d)% interval (.*?)Note:", copy.text
    ):
        if _letters(re.sub(", (at the productivity of|in the present).*", "", table[1])) in names:
            tail = (100 - int(table[2])) / 2
            for name, label in _ROWS.items():
                if row := re.search(rf"{label} {_NUMBER} {_NUMBER}–{_NUMBER}(?![\d,.]| ×)", table[3]):
                    for level, text in zip((50, tail, 100 - tail), row.groups(), strict=True):
                        yield _printed(percentile_name(name, level), text)
            return


def _printed(name: str, text: str) -> Printed:
    """Numbers of fish have three significant digits, and rates are whole percents."""
    value = float(text.rstrip("%").replace(",", ""))
    if text.endswith("%"):
        return Printed(name, value / 100, 0.005)
    return Printed(name, value, max(0.5, 0.5 * 10 ** (len(str(int(value))) - 3)))
