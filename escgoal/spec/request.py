"""What a run is asked to read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from escgoal.spec.overrides import Overrides
from escgoal.spec.review_file import lists_inputs
from escgoal.spec.settings import Review
from escgoal.spec.toml import Raw


@dataclass(frozen=True)
class Request:
    """With `review`, findings and listings are read too, and each stock's own data is joined to its row.

    `name` is what cures call a lone file that is not the run's own table, such as an earlier edition.
    `listed` holds those keys of the `review_file` that name inputs.
    """

    paths: Sequence[Path]
    overrides: Overrides = field(default_factory=dict)
    goals: Path | None = None
    findings: Path | None = None
    review: Review | None = None
    is_status: bool = False
    wants_reasons: bool = False
    name: str = ""
    review_file: Path | None = None
    listed: Raw = field(default_factory=dict)

    @property
    def review_folder(self) -> Path | None:
        return self.review_file.parent if self.review_file and lists_inputs(self.listed) else None
