"""Reads a BibTeX file, as reference managers export it or as people type it."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from pybtex import errors
from pybtex.database import parse_string
from pybtex.exceptions import PybtexError
from pylatexenc import latex2text, latexwalker, macrospec

from escgoal import files
from escgoal.problems import InputError
from escgoal.stock.prose import Author, Work

_ITALICS = ("emph", "textit", "textsl", "mkbibemph")
_SYMBOLS = {"textless": "<", "textgreater": ">", "textendash": "–", "textemdash": "—", "textquoteright": "’"}
_ADDRESSES = ("url", "doi")
_BIBLATEX_NAMES = {"journaltitle": "journal", "location": "address"}
_SUFFIX = re.compile(r"(Jr|Sr|II|III|IV)\.?$")


def read_bibliography(path: Path) -> dict[str, Work]:
    """By key, in lower case, since BibTeX ignores a key's case."""
    # BibTeX itself has no comments, and would take an @ in one for an entry.
    text = re.sub(r"(?m)^[ \t]*%.*$", "", files.read_text(path))
    with errors.capture() as faults:
        try:
            entries = parse_string(text, "bibtex").entries
        except PybtexError as error:
            faults.append(error)
    if faults:
        raise InputError(*(_explained(fault, path, text) for fault in faults))
    if not entries:
        raise InputError(f"{path}: there is no BibTeX entry here. Export the references again, as BibTeX.")
    lines = _lines_of_keys(text)
    return {key.casefold(): _work(entry, f"{path}, line {lines.get(key, 1)}") for key, entry in entries.items()}


def _lines_of_keys(text: str) -> dict[str, int]:
    """Of a repeated key, the last."""
    lines, line, position = {}, 1, 0
    for found in re.finditer(r"@\w+\s*[{(]\s*([^\s,]+)", text):
        line, position = line + text.count("\n", position, found.start()), found.start()
        lines[found[1]] = line
    return lines


def _explained(fault: Any, path: Path, text: str) -> str:
    words = str(fault.args[0])
    named = next((line for key, line in _lines_of_keys(text).items() if key in words.split()), None)
    line = getattr(fault, "lineno", None) or named
    place = f"{path}, line {line}" if line else str(path)
    if "repeated" in words or "duplicate" in words:
        return f"{place}: {words}. Keep one of the two."
    return (
        f"{place}: this is not valid BibTeX ({words}). Put braces around each value and a comma after it, "
        'close each entry, and part authors with "and".'
    )


def _work(entry: Any, place: str) -> Work:
    fields = {
        _BIBLATEX_NAMES.get(name.casefold(), name.casefold()): value
        for name, value in entry.fields.items()
        if name.casefold() not in ("abstract", "file", "keywords", "annote")
    }
    fields = {name: re.sub(r"[\\{}]", "", v) if name in _ADDRESSES else _plain(v) for name, v in fields.items()}
    authors, editors = (list(_people(entry.persons.get(role, []))) for role in ("author", "editor"))
    named = tuple(author for author in authors if author.surname != "others")
    issuer = fields.get("institution") or fields.get("organization")
    if not named and not editors and issuer:
        named = (Author(issuer),)
    dated = re.match(r"\d{4}", fields.get("date", ""))
    year = fields.get("year") or (dated[0] if dated else "")
    more = any(author.surname == "others" for author in authors)
    return Work(place, entry.type.casefold(), named, more, tuple(editors), year, fields)


def _people(persons: Iterable[Any]) -> Iterable[Author]:
    for person in persons:
        given = [_plain(name) for name in (*person.first_names, *person.middle_names)]
        family = [_plain(name) for name in (*person.prelast_names, *person.last_names)]
        suffixes = [_plain(name) for name in person.lineage_names]
        # People write "Jones, E. L., III" and "E. L. Jones III", where BibTeX wants "Jones, III, E. L.".
        if suffixes and len(given) == 1 and _SUFFIX.match(given[0]):
            given, suffixes = suffixes, given
        if given and len(family) == 1 and _SUFFIX.match(family[0]):
            family.insert(0, given.pop())
        for names in (given, family):
            if len(names) > 1 and _SUFFIX.match(names[-1]):
                suffixes.append(names.pop())
        yield Author(" ".join(family), " ".join(filter(None, map(_initials, given))), " ".join(suffixes))


def _initials(name: str) -> str:
    """Of a given name, of a hyphenated pair, or of letters run together as in "JH" or "J.H."."""
    if name.isupper() and name.isalpha() and len(name) <= 3:
        return " ".join(f"{letter}." for letter in name)
    parts = (part for part in name.replace(".-", "-").split(".") if part.strip())
    return " ".join("-".join(f"{half.strip()[0]}." for half in part.split("-") if half.strip()) for part in parts)


def _plain(latex: str) -> str:
    # To LaTeX these would begin a comment or a table's cell, and the rest of a title would be lost.
    latex = re.sub(r"(?<!\\)([%&#])", r"\\\1", latex)
    if len(re.findall(r"(?<!\\)\$", latex)) % 2:
        latex = re.sub(r"(?<!\\)\$", r"\\$", latex)
    latex = re.sub(r"\{\\(?:it|em|itshape)\s+", r"\\emph{", latex)
    if not re.search(r"[\\{}$~`']|--", latex):
        return files.clean(latex)
    converter, grammar = _converter()
    return files.clean(converter.latex_to_text(latex, latex_context=grammar))


@cache
def _converter() -> tuple[Any, Any]:
    grammar, meanings = latexwalker.get_default_latex_context_db(), latex2text.get_default_latex_context_db()
    macros = [latex2text.MacroTextSpec(name, "<i>%s</i>") for name in _ITALICS]
    macros += [latex2text.MacroTextSpec(name, symbol) for name, symbol in _SYMBOLS.items()]
    macros += [latex2text.MacroTextSpec("url", "%s")]
    grammar.add_context_category("ours", [macrospec.MacroSpec(name, "{") for name in (*_ITALICS, "url")], prepend=True)
    meanings.add_context_category("ours", macros, prepend=True)
    return latex2text.LatexNodes2Text(meanings, math_mode="verbatim"), grammar
