"""Replaces or drops the generated paragraphs that the authors name by their words.

Templates leave comments in the page that say which stock each part is about, and which parts the authors wrote.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from pathlib import Path

from markupsafe import Markup

from escgoal.problems import Problems, at
from escgoal.reports.templating.document import text_of
from escgoal.stock.prose import Edit

_PART = re.compile(
    r"<!--authors-->.*?<!--/authors-->|<!--about:(?P<scope>[\w-]*)-->|<(?P<tag>p|li)\b[^>]*>(?P<inner>.*?)</(?P=tag)>",
    re.DOTALL,
)
_ONLY_A_LINK = re.compile(r'\s*<a href="#[^>]*>.*</a>\s*', re.DOTALL)
_TELLING_WORDS = 4
# Numbers of tables and figures are not known when paragraphs are first looked for.
_NUMBERED = re.compile(r"\b(?:table|figure|appendix|equation)\s[a-z]{0,2}\d+\b")
_EMPTY_HOLDER = re.compile(r'<ul>\s*</ul>|<div class="(?:notice|notes)[^>]*>\s*</div>')
_EMPTY_SECTION = re.compile(
    r'<h(?P<level>\d) id="(?P<id>heading-\d+)"[^>]*>(?:(?!</h).)*</h\d>'
    r"(?=(?:\s|<!--[^>]*-->|</?(?:div|section)\b[^>]*>)*(?:<h(?P<next>\d)|</main>))",
    re.DOTALL,
)


def own(html: Markup) -> Markup:
    """Marks the authors' words, which no edit reaches."""
    return Markup("<!--authors-->{}<!--/authors-->").format(html) if html else html


def _comparable(text: str) -> str:
    return re.sub(r"[\W_]", "", _NUMBERED.sub("", text.casefold()))


@dataclass(frozen=True)
class _Paragraph:
    found: re.Match[str]
    scope: str

    @property
    def text(self) -> str:
        return text_of(Markup(self.found["inner"]))


def _paragraphs(html: str) -> Iterator[_Paragraph]:
    scope = ""
    for found in _PART.finditer(html):
        if found["scope"] is not None:
            scope = found["scope"]
        elif found["tag"] and not _ONLY_A_LINK.fullmatch(found["inner"]):
            yield _Paragraph(found, scope)


@dataclass
class Editor:
    """`edits` pairs each with its stock's id, or with "" if it is the settings'."""

    document_name: str
    edits: Sequence[tuple[str, Edit]]
    has_several_stocks: bool
    warnings: list[str] = field(default_factory=list)
    _targets: list[set[str]] = field(default_factory=list)
    _emptied: set[str] = field(default_factory=set)

    def find(self, html: str, problems: Problems) -> None:
        """Looks in the survey, so that every medium is edited alike."""
        paragraphs = list(_paragraphs(html))
        taken: dict[int, Edit] = {}
        for scope, edit in self.edits:
            within = self._within(paragraphs, scope)
            words = _comparable(edit.keys.holding)
            held = [each for each in within if words and words in _comparable(each.text)]
            self._targets.append({_comparable(each.text) for each in held})
            if not held and _was_reworded(edit.keys.holding):
                self.warnings.append(
                    at(edit.place, f"we have since reworded this, and {self._not_found(edit, within)}")
                )
            elif not held:
                problems.add(edit.place, self._not_found(edit, within))
            elif len(held) > 1 and not edit.keys.every:
                openings = "; ".join(f'"{each.text[:40]}…"' for each in held[:3])
                problems.add(
                    edit.place,
                    f"{len(held)} paragraphs of the {self.document_name} hold these words ({openings}). Give more of "
                    "the words, or add every = true.",
                )
            for each in held:
                if (other := taken.setdefault(each.found.start(), edit)) is not edit:
                    problems.add(edit.place, f"{other.place} is for the same paragraph. Keep one of the two.")

    def _within(self, paragraphs: list[_Paragraph], scope: str) -> list[_Paragraph]:
        """All of them where there is one stock, or where a user's template does not say which is which."""
        is_parted = self.has_several_stocks and any(each.scope for each in paragraphs)
        return [each for each in paragraphs if each.scope == scope or not (scope and is_parted)]

    def _not_found(self, edit: Edit, paragraphs: list[_Paragraph]) -> str:
        def likeness(sentence: str) -> int:
            return SequenceMatcher(None, sentence, edit.keys.holding, autojunk=False).find_longest_match().size

        sentences = [part for each in paragraphs for part in re.split(r"(?<=\.) ", each.text)]
        nearest = f' The nearest words are "{max(sentences, key=likeness)[:100]}".' if sentences else ""
        other = "report" if "memo" in self.document_name else "memo"
        return (
            f'no paragraph of the {self.document_name} holds "{edit.keys.holding}".{nearest} Copy the words again; '
            f'or if they are in another document, say which, as in only = "{other}".'
        )

    def applied(self, html: str, replacements: Sequence[Markup]) -> str:
        paragraphs, changes = list(_paragraphs(html)), {}
        for (scope, edit), targets, replacement in zip(self.edits, self._targets, replacements, strict=True):
            within, words = self._within(paragraphs, scope), _comparable(edit.keys.holding)
            same = [each for each in within if _comparable(each.text) in targets]
            # A few paragraphs are worded for their medium.
            for each in same or [each for each in within if words in _comparable(each.text)]:
                changes[each.found.start()] = _in_place_of(each.found, replacement)
        edited = _EMPTY_HOLDER.sub("", _PART.sub(lambda found: changes.get(found.start(), found[0]), html))
        before = _empty_sections(html)
        while emptied := _empty_sections(edited) - before:
            self._emptied |= emptied
            edited = _EMPTY_SECTION.sub(lambda found: "" if found["id"] in self._emptied else found[0], edited)
        return edited

    def dropped_headings(self) -> set[str]:
        return self._emptied


def _was_reworded(holding: str) -> bool:
    """Whether these words were in a released document. An edit that was right then must not stop a run now."""
    released = _comparable(Path(__file__).with_name("reworded.txt").read_text(encoding="utf-8"))
    words = holding.split()
    runs = (" ".join(words[i : i + _TELLING_WORDS]) for i in range(max(len(words) - _TELLING_WORDS, 0) + 1))
    return any(_comparable(run) and _comparable(run) in released for run in runs)


def _in_place_of(found: re.Match[str], replacement: Markup) -> str:
    """One paragraph takes the style of the one that it replaces."""
    opening = found[0][: found.start("inner") - found.start()]
    if not replacement:
        return ""
    if alone := re.fullmatch(r"<p>((?:(?!<p>).)*)</p>\s*", replacement, re.DOTALL):
        return f"{opening}{alone[1]}</{found['tag']}>"
    return f"{opening}{replacement}</li>" if found["tag"] == "li" else str(replacement)


def _empty_sections(html: str) -> set[str]:
    return {found["id"] for found in _EMPTY_SECTION.finditer(html) if (found["next"] or "0") <= found["level"]}
