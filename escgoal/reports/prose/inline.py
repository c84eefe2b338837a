"""The words of a passage as HTML: quoted results, references, citations, footnotes and maths."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from markdown_it.renderer import RendererHTML
from markdown_it.token import Token
from markupsafe import Markup, escape

from escgoal.problems import Problems, suggestion
from escgoal.reports.prose import footnotes
from escgoal.reports.prose.blocks import Inline, Parsed
from escgoal.reports.prose.names import Item, Names, Subject
from escgoal.reports.prose.syntax import cited_in, parser
from escgoal.reports.prose.works import WorkView
from escgoal.reports.templating.citations import Reference
from escgoal.reports.templating.document import Document
from escgoal.reports.typesetting import maths

# Takes a footnote's label and text, and gives the mark to print.
Noting = Callable[[str, Markup], Markup]


@dataclass
class Wording:
    """`shared` holds the templates' macros and words. What is wrong goes to `problems`, and prints as nothing."""

    document: Document
    names: Names
    subject: Subject
    parsed: Parsed
    shared: Mapping[str, Any]
    problems: Problems

    def refuse(self, written: str, message: str) -> Markup:
        self.problems.found.append(self.parsed.fault(written, message))
        return Markup()

    def inline(self, tokens: Inline, noting: Noting | None = None) -> Markup:
        return Markup(self._renderer(noting).renderInline(tokens, parser().options, {}))

    def label(self, tokens: Inline) -> Markup:
        """Words that the contents repeat, and that so cannot carry a footnote."""
        cure = "a heading or a figure's caption cannot have a footnote. Move it to the text."
        return self.inline(tokens, lambda label, _: self.refuse(f"[^{label}]", cure))

    def blocks(self, tokens: Sequence[Token]) -> Markup:
        return Markup(self._renderer(None).render(tokens, parser().options, {}))

    def _renderer(self, noting: Noting | None) -> RendererHTML:
        writers: dict[str, Callable[[Token], str]] = {
            "quoted": self._quoted,
            "citations": self._citations,
            "citation_in_text": self._citation_in_text,
            "footnote_ref": lambda token: self._footnote(token.meta["label"], noting),
            "subscript": lambda token: Markup("<sub>{}</sub>").format(token.content),
            "superscript": lambda token: Markup("<sup>{}</sup>").format(token.content),
            "image": lambda _: "",
            "heading_open": lambda _: '<p class="subhead">',
            "heading_close": lambda _: "</p>",
            **dict.fromkeys(("math_inline", "math_inline_double", "math_block", "math_block_label"), self._maths),
        }
        renderer = RendererHTML()
        for kind, write in writers.items():
            renderer.rules[kind] = lambda tokens, i, *_, write=write: str(write(tokens[i]))  # type: ignore[assignment]
        return renderer

    def _quoted(self, token: Token) -> Markup:
        shown = f"{{{{{token.content.strip()}}}}}"
        try:
            meaning = self.names.meaning(token.content, self.subject)
        except ValueError as error:
            return self.refuse(token.markup, f"{shown} {error}")
        if not isinstance(meaning, Item):
            return escape(meaning)
        if self.document.medium == "survey":
            return Markup()
        if self.document.kind != "slides":
            for scope in map(self.document.about, meaning.scopes):
                if scope.has(meaning.kind, meaning.key):
                    return self.document.link(scope.id(meaning.kind, meaning.key))
        if self.document.kind != "report":
            return escape(self.shared["ELSEWHERE"][meaning.kind])
        whose = "this stock's" if self.subject.a else "this"
        return self.refuse(token.markup, f"{shown} is not in {whose} report. Remove it, or ask for that analysis.")

    def _cite(self, key: str) -> tuple[Markup, Markup] | None:
        """The authors and the year, as a citation gives them."""
        ours, citations = self.shared["WORKS"], self.document.survey.citations
        if work := self.names.work(key, self.subject):
            view = WorkView(work)
            if not view.field("title"):
                self.problems.add(work.place, f'the entry "{key}" has no title. Add one.')
            key = view.among(ours) or view.identity
            if key not in ours and key not in citations.own:
                entry = " ".join(self.shared["reference"](view).split())
                citations.own[key] = Reference(view.cited_as, view.year, entry)
        elif key not in ours:
            hint = suggestion(key, self.names.work_keys)
            cure = hint if self.names.work_keys else 'Name a BibTeX file in [prose], as bibliography = "works.bib".'
            self.refuse(f"@{key}", f"no bibliography has the key @{key}. {cure} For a plain @, write \\@.")
            return None
        mark = self.document.cite(key)
        return escape(citations.reference(key, ours).authors), mark + citations.year(key, ours)

    def _citations(self, token: Token) -> Markup:
        """Two works of the same authors share their name: (Clark et al. 2007, 2014; Munro 2019)."""
        written, named = Markup(), None
        for part in cited_in(token.content):
            authors, year = (self._cite(part.key) if part.key else None) or (Markup(), Markup())
            is_repeat = bool(part.key and not part.before) and authors == named
            if written:
                written += ", " if is_repeat else "; "
            written += part.before
            written += ("" if is_repeat or part.year_only or not part.key else authors + " ") + year + part.after
            named = None if part.after or not part.key else authors
        return Markup("({})").format(written)

    def _citation_in_text(self, token: Token) -> Markup:
        """With no bibliography, an @ before a word is only that."""
        if not self.names.work_keys and token.content not in self.shared["WORKS"]:
            return escape(token.markup)
        cited = self._cite(token.content)
        return Markup("{} ({})").format(*cited) if cited else Markup()

    def _footnote(self, label: str, noting: Noting | None) -> Markup:
        paragraphs = self.parsed.footnotes.get(label, [])
        text = Markup("<br>").join(self.inline([t for t in each if t.type != "footnote_ref"]) for each in paragraphs)
        return noting(label, text) if noting else footnotes.held(text)

    def latex(self, written: str) -> str:
        """With the results that it quotes."""

        def quoted(found: re.Match[str]) -> str:
            try:
                meaning = self.names.meaning(found[1], self.subject)
            except ValueError as error:
                # Doubled braces around a letter or two are LaTeX's own.
                return found[0] if len(found[1]) < 3 else self.refuse(found[0], f"{found[0]} {error}")
            return found[0] if isinstance(meaning, Item) else _as_latex(meaning)

        return re.sub(r"\{\{\s*([A-Za-z][\w.-]*)\s*\}\}", quoted, written)

    def _maths(self, token: Token) -> Markup:
        try:
            return maths.inline_maths(self.latex(token.content.strip()), for_word=self.document.medium == "docx")
        except ValueError as error:
            return self.refuse_maths(token.content, error)

    def refuse_maths(self, latex: str, error: ValueError) -> Markup:
        shown = " ".join(latex.split())[:60]
        return self.refuse(latex, f"${shown}$ cannot be typeset, because {error}. For a plain dollar sign, write \\$.")


def _as_latex(result: str) -> str:
    number = (
        Markup(result).striptags() if "<sup>" not in result else result.replace("<sup>", "}^{").replace("</sup>", "")
    )
    return rf"\text{{{number.removesuffix('%')}}}" + (r"\%" if number.endswith("%") else "")
