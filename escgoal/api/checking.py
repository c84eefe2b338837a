"""Reads files only to say how they were read."""

from dataclasses import dataclass, replace
from pathlib import Path

from escgoal.api.editions import Inputs
from escgoal.api.requests import Overrides, Paths
from escgoal.data.load import Loaded, load
from escgoal.reports.check.page import check_page
from escgoal.reports.files.writing import write_output
from escgoal.reports.typesetting.numbers import counted
from escgoal.spec.file_names import SETTINGS, naming
from escgoal.spec.settings import Review


@dataclass(frozen=True)
class Checked:
    loaded: Loaded

    @property
    def other_tables(self) -> list[str]:
        """A sentence for each table of findings or listings."""
        return [
            f"{table.label}: a table of {kind}, in {counted(len(table.rows), 'row')}, for the documents."
            for kind, table in self.loaded.tables_of_words
        ]


def checked(paths: Paths, overrides: Overrides, goals: Path | None, findings: Path | None = None) -> Checked:
    """Bad input is never raised, so that a refused file still gets its page. A review's stocks are shown joined."""
    inputs = Inputs(paths, overrides, goals, findings)
    if not (request := inputs.request).review_folder:
        if naming(overrides or {}, [SETTINGS]):
            return Checked(load(replace(inputs.for_review(inputs.read_settings()), wants_reasons=False)))
        return Checked(load(replace(request, review=Review())))
    loaded = load(inputs.for_review(inputs.read_settings()))
    return Checked(replace(loaded, stocks=loaded.reviewed))


def write_page(loaded: Loaded, folder: Path) -> Path:
    (path,) = write_output({folder / "check.html": check_page(loaded).encode()}, loaded.files)
    return path
