"""What a {{name}} or an @key in prose stands for."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import PurePosixPath
from typing import TypeVar

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.review.review import Review
from escgoal.data.load import slug
from escgoal.problems import InputError, suggestion
from escgoal.reports.prose.blocks import file_key, parsed
from escgoal.reports.prose.quoting import AREA_NAMES, quotable, quotable_of_area
from escgoal.reports.templating import TEMPLATES
from escgoal.stock.prose import Prose, Work

T = TypeVar("T")


@cache
def built_in_items() -> list[str]:
    """Every table and figure that some document can hold, as prose names it."""
    text = "".join(path.read_text(encoding="utf-8") for path in TEMPLATES.rglob("*.html"))
    found = re.findall(r'\b(tabulated|figure)\((?:p|doc\.about\(\)), "([\w-]*\w)"[,)]', text)
    return sorted({f"{'figure' if call == 'figure' else 'table'}:{key}" for call, key in found} | {"table:summary"})


@dataclass(frozen=True, eq=False)
class Subject:
    """What some prose is about: one stock, or with no assessment the whole document."""

    prose: Prose
    a: Assessment | None = None

    @property
    def scope(self) -> str:
        return self.a.stock.id if self.a else ""

    @cached_property
    def results(self) -> dict[str, str]:
        return quotable(self.a) if self.a else {}

    @cached_property
    def own_items(self) -> list[str]:
        appendices = [f"appendix:{file_key(passage.path.name)}" for passage in self.prose.appendices]
        return [item for passage in self.prose.every_passage for item in parsed(passage).items] + appendices


@dataclass(frozen=True)
class Item:
    """A numbered thing, and the subjects that it may belong to, the likeliest first."""

    kind: str
    key: str
    scopes: list[str]


class Names:
    def __init__(self, review: Review, prose: Prose) -> None:
        self.review, self.document = review, Subject(prose)
        self.stocks = {a.stock.id: Subject(a.stock.prose, a) for a in review.assessments}

    @property
    def subjects(self) -> list[Subject]:
        return [self.document, *self.stocks.values()]

    @cached_property
    def _area_results(self) -> dict[str, str]:
        return quotable_of_area(self.review)

    def meaning(self, written: str, subject: Subject) -> str | Item:
        """A result's text, or a numbered thing. Raises ValueError, with the cure, for an unknown name."""
        prefix, _, name = written.rpartition(".")
        name = "".join(name.split())
        if prefix:
            subjects = [self._stock(prefix.strip())]
        elif subject.a:
            subjects = [subject, self.document]
        else:
            subjects = [subject, *(self.stocks.values() if len(self.stocks) == 1 else ())]
        results = {} if prefix else dict(self._area_results)
        results |= {name: text for each in subjects for name, text in each.results.items()}
        own = [item for each in subjects for item in each.own_items]
        if name in results:
            return results[name]
        if name in own or name in built_in_items():
            kind, _, key = name.partition(":")
            return Item(kind, key, [each.scope for each in subjects])
        if not subjects[0].a and (owner := next((s for s in self.stocks.values() if name in s.results), None)):
            raise ValueError(f"needs its stock, as in {{{{{owner.scope}.{name}}}}}.")
        whose = "that stock" if prefix else "this stock" if subject.a else "this review"
        raise ValueError(
            f"is no result, table or figure of {whose}. {suggestion(name, [*results, *own, *built_in_items()])}"
        )

    def _stock(self, prefix: str) -> Subject:
        """By the name of its folder of results, or by enough of its own name."""
        wanted = slug(prefix)
        if wanted in self.stocks:
            return self.stocks[wanted]
        named = [each for each in self.stocks.values() if each.a and _is_called(each.a, wanted)]
        if len(named) == 1:
            return named[0]
        known = [each.scope for each in named] or list(self.stocks)
        fault = "more than one stock" if named else "no stock of this review"
        raise ValueError(f"names {fault}. {suggestion('' if named else wanted, known)}")

    def work(self, key: str, subject: Subject) -> Work | None:
        """From the subject's own bibliography before any other."""
        bibliographies = (each.prose.works for each in (subject, *self.subjects))
        return next((works[key.casefold()] for works in bibliographies if key.casefold() in works), None)

    @cached_property
    def work_keys(self) -> list[str]:
        return [key for each in self.subjects for key in each.prose.works]


def _is_called(a: Assessment, wanted: str) -> bool:
    name = slug(a.stock.name)
    return f"{name}-".startswith(f"{wanted}-") or wanted == name.replace("-salmon", "")


def listed_file(name: str, listed: dict[str, T]) -> T | None:
    """A review copy's attachments have no folders, and a stock's name before any that would share a name."""
    if name in listed:
        return listed[name]
    short = PurePosixPath(name.replace("\\", "/")).name
    shorts = {PurePosixPath(each.replace("\\", "/")).name: item for each, item in listed.items()}
    alike = (
        [shorts[short]] if short in shorts else [item for each, item in shorts.items() if each.endswith(f"-{short}")]
    )
    return alike[0] if len(alike) == 1 else None


def check_own_results(a: Assessment) -> None:
    """Raises for a result that the stock's prose quotes and its analysis did not give."""
    known, faults = quotable(a), []
    for passage in map(parsed, a.stock.prose.every_passage):
        for token in (token for token in passage.inlines if token.type == "quoted"):
            name = "".join(token.content.split())
            if not re.search("[.:]", name) and name not in known and name not in AREA_NAMES:
                hint = suggestion(name, [*known, *built_in_items()])
                faults.append(
                    passage.fault(token.markup, f"{{{{{name}}}}} is no result, table or figure of this stock. {hint}")
                )
    if faults:
        raise InputError(*faults)
