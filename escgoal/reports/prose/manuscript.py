"""All that the authors wrote for one document. Templates ask it for each passage by its place."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

from markupsafe import Markup

from escgoal.analyses.assessment import Assessment
from escgoal.problems import Problems
from escgoal.reports.prose import blocks, edits
from escgoal.reports.prose.inline import Wording
from escgoal.reports.prose.names import Names, Subject, built_in_items, listed_file
from escgoal.reports.prose.tables import authors_table
from escgoal.reports.sections.view import Context
from escgoal.reports.templating.document import Document, Entry, Scope
from escgoal.reports.typesetting import maths
from escgoal.stock.prose import Passage

Part = Literal["all", "lead", "sections"]
_SMALLEST_HEADING = 4


class Manuscript:
    """`labels` are what this document may be called in an edit's `only`, the most exact last."""

    def __init__(
        self, context: Context, labels: Sequence[str], shared: Mapping[str, Any], current: Callable[[], Document]
    ) -> None:
        self._names = Names(context.review, context.settings.prose)
        self._in_memo, self._shared, self._current = context.settings.keys.prose.in_memo, shared, current
        self._problems = Problems()
        self._edits = [
            (subject, edit)
            for subject in self._names.subjects
            for edit in subject.prose.edits
            if set(labels) & set(edit.keys.only)
        ]
        scoped = [(subject.scope, edit) for subject, edit in self._edits]
        self._editor = edits.Editor(labels[-1], scoped, has_several_stocks=len(self._names.stocks) > 1)

    @property
    def warnings(self) -> list[str]:
        return self._editor.warnings

    def has(self, place: str) -> bool:
        """Whether this document prints the settings' prose for a place."""
        prose = self._names.document.prose
        kind = self._current().kind
        is_wanted = kind == "report" or (kind == "memo" and place in self._in_memo)
        return is_wanted and bool(prose.appendices if place == "appendices" else place in prose.passages)

    def prose(self, place: str, part: Part = "all") -> Markup:
        """The `lead` is what comes before the first sub-heading. The `sections` can then follow our own text."""
        if not self.has(place):
            return Markup()
        passage = self._names.document.prose.passages[place]
        every = blocks.parsed(passage).blocks
        split = next((i for i, block in enumerate(every) if isinstance(block, blocks.Heading)), len(every))
        chosen = {"all": every, "lead": every[:split], "sections": every[split:]}[part]
        above = 1 if part == "sections" else self._current().level
        return edits.own(self._written(self._names.document, passage, chosen, above))

    def of_stock(self, a: Assessment, scope: Scope, place: str, *_: object) -> Markup:
        passage = a.stock.prose.passages[place]
        # A speaker's notes hold only words.
        is_spoken = self._current().kind == "slides"
        chosen = [block for block in blocks.parsed(passage).blocks if not is_spoken or isinstance(block, blocks.Text)]
        return edits.own(self._written(self._names.stocks[scope.name], passage, chosen, self._current().level))

    def appendices(self) -> Markup:
        subject, document, written = self._names.document, self._current(), Markup()
        if not self.has("appendices"):
            return written
        for passage in subject.prose.appendices:
            title, *rest = blocks.parsed(passage).blocks
            assert isinstance(title, blocks.Heading)
            letter, identity = document.appendix(), f"appendix-{blocks.file_key(passage.path.name)}"
            document.entries[identity] = Entry(identity, f"Appendix\u00a0{letter}")
            heading = self._shared["appendix_heading"](
                identity, letter, self._wording(subject, passage).label(title.words)
            )
            body = edits.own(self._written(subject, passage, rest, 0 if _has_subheadings_only(rest) else 1))
            written += self._shared["authors_appendix"](heading, body)
        return written

    def proofread(self) -> None:
        """Writes every passage into a scrap document, so that all their faults are reported together."""
        for subject in self._names.subjects:
            for passage in self._printed(subject):
                self._problems.found += blocks.parsed(passage).faults
                self._written(subject, passage, blocks.parsed(passage).blocks, 1)
            self._check_keys(subject)
            self._check_forms(subject)
        self._problems.raise_any()

    def _printed(self, subject: Subject) -> list[Passage]:
        """Prose that is for another document may quote what this one has not worked out."""
        prose = subject.prose
        passages = [passage for place, passage in prose.passages.items() if subject.a or self.has(place)]
        replacements = [edit.replacement for each, edit in self._edits if each is subject and edit.replacement]
        return [*passages, *(prose.appendices if self.has("appendices") else ()), *replacements]

    def _check_keys(self, subject: Subject) -> None:
        counts = Counter(subject.own_items)
        for parsed in map(blocks.parsed, subject.prose.every_passage):
            for item in (item for item in parsed.items if counts[item] > 1 or item in built_in_items()):
                kind, _, key = item.partition(":")
                self._problems.found.append(parsed.fault(key, f'another {kind} is called "{key}". Rename this one.'))

    def _check_forms(self, subject: Subject) -> None:
        for passage in subject.prose.appendices:
            if not isinstance(next(iter(blocks.parsed(passage).blocks), None), blocks.Heading):
                self._problems.add(passage.place(1), 'an appendix opens with its title. Add a line "# The title".')
        for edit in subject.prose.edits:
            replacing = blocks.parsed(edit.replacement).blocks if edit.replacement else []
            if not all(isinstance(block, blocks.Text) for block in replacing):
                self._problems.add(
                    edit.place,
                    "only paragraphs and lists can replace a paragraph. Put the rest in the prose of a section.",
                )

    def edited(self, render: Callable[[], str]) -> str:
        """The page that `render` gives, with the authors' edits."""
        document = self._current()
        # First, so that the works which they cite are among the references.
        replacements = [
            self._written(subject, edit.replacement, blocks.parsed(edit.replacement).blocks, 1)
            if edit.replacement
            else Markup()
            for subject, edit in self._edits
        ]
        html = render()
        if self._edits and document.medium == "survey":
            self._editor.find(html, self._problems)
        self._problems.raise_any()
        if self._edits:
            html = self._editor.applied(html, replacements)
            document.forget(self._editor.dropped_headings(), html)
        return re.sub(r"<!--(?:/?authors|about:[\w-]*)-->", "", html)

    def _wording(self, subject: Subject, passage: Passage) -> Wording:
        return Wording(self._current(), self._names, subject, blocks.parsed(passage), self._shared, self._problems)

    def _written(self, subject: Subject, passage: Passage, chosen: Sequence[blocks.Block], above: int) -> Markup:
        """`above` is the level of the heading that the passage is under."""
        document, wording = self._current(), self._wording(subject, passage)
        level = document.level
        written = Markup().join(self._block(block, wording, above) for block in chosen)
        document.level = level
        return written

    def _block(self, block: blocks.Block, wording: Wording, above: int) -> Markup:
        document, macros = wording.document, self._shared
        scope = document.about(wording.subject.scope)
        match block:
            case blocks.Text(tokens):
                return wording.blocks(tokens)
            case blocks.Heading(depth, words):
                return Markup(macros["heading"](min(above + depth + 1, _SMALLEST_HEADING), wording.label(words)))
            case blocks.Table():
                table = authors_table(block, block.key or f"typed-{document.next('typed tables')}", wording)
                return Markup(macros["authors_table"](table) if table else "")
            case blocks.Picture(name, key, description, caption):
                if image := listed_file(name, wording.subject.prose.pictures):
                    return Markup(macros["picture"](scope, key, image, description, wording.label(caption)))
                return wording.refuse(name, f'"{name}" is not among the pictures. List it in prose.pictures.')
            case blocks.Equation(written, key):
                latex, number = wording.latex(written), document.next("equation")
                identity = scope.id("equation", key or str(number))
                document.entries[identity] = Entry(identity, f"Equation {number}")
                try:
                    maths.equation_uri(latex)
                except ValueError as error:
                    return wording.refuse_maths(written, error)
                return Markup(macros["authors_equation"](identity, number, latex))


def _has_subheadings_only(body: Sequence[blocks.Block]) -> bool:
    """Whether an appendix's other headings are all smaller than its title, and so already one level down."""
    return all(block.depth for block in body if isinstance(block, blocks.Heading))
