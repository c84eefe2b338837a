"""Sorts the files named for a review, and the sheets of its workbooks, by what they hold."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from escgoal.data.blocks.workbooks import Located
from escgoal.data.plain import PlainTable, small_tables
from escgoal.data.review.findings import is_also_goals, is_findings_table
from escgoal.data.review.listings import is_listings_table


@dataclass
class NamedFiles:
    """`findings` says of each table whether it holds goals too.

    `unasked` are findings in a workbook of counts. They may be an earlier review's, so they wait to be named.
    """

    stocks: list[Path] = field(default_factory=list)
    findings: dict[Located, bool] = field(default_factory=dict)
    listings: list[Located] = field(default_factory=list)
    unasked: list[Located] = field(default_factory=list)

    @classmethod
    def of(cls, paths: Iterable[Path], goals: Path | None = None, findings: Path | None = None) -> "NamedFiles":
        sources, tables_in = cls(), cache(small_tables)
        if findings:
            tables, _ = tables_in(findings)
            stated, sources.listings = _by_kind(tables)
            others = [located for located in tables if located not in sources.listings]
            sources.findings = dict.fromkeys(stated or others or [Located(findings, None)], False)
        for path in paths:
            sources._add(path, *tables_in(path), findings)
        stated, _ = _by_kind(tables_in(goals)[0] if goals else {})
        sources.findings |= {located: True for located in stated if located.sheet is None or stated[located]}
        return sources

    def _add(self, path: Path, tables: dict[Located, PlainTable], has_counts: bool, findings: Path | None) -> None:
        stated, listings = _by_kind(tables)
        is_named_as_findings = findings is not None and path.resolve() == findings.resolve()
        if has_counts:
            self.stocks.append(path)
            self.unasked += [located for located in stated if not findings and not stated[located]]
        elif not is_named_as_findings:
            self.findings |= stated
            self.listings += listings
            if any(stated.values()) or not (stated or listings):
                self.stocks.append(path)

    @property
    def warnings(self) -> list[str]:
        return [
            f'{path}, sheet "{sheet}": these findings are not read. If they are current, add --findings "{path}".'
            for path, sheet in self.unasked
        ]

    @property
    def tables(self) -> list[Path]:
        return [located.path for located in (*self.findings, *self.listings)]

    @property
    def without_stocks(self) -> list[Located]:
        """The sheets that give no stock and no goal."""
        return [
            *(located for located, also_goals in self.findings.items() if not also_goals),
            *self.listings,
            *self.unasked,
        ]


def _by_kind(tables: dict[Located, PlainTable]) -> tuple[dict[Located, bool], list[Located]]:
    """The tables of findings, each with whether it holds goals too; and the tables of listings."""
    stated = {located: is_also_goals(table) for located, table in tables.items() if is_findings_table(table)}
    return stated, [located for located, table in tables.items() if located not in stated and is_listings_table(table)]
