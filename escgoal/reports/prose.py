"""Authors' Markdown. It may quote a result, cite a table or figure and show a picture, and can do nothing else."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from markupsafe import Markup, escape

from escgoal.analyses.assessment import Assessment
from escgoal.data.load import slug
from escgoal.data.problems import InputError, Problems, suggestion
from escgoal.reports import numbers
from escgoal.reports.document import Scope

_NAME = re.compile(r"\{\{(.*?)\}\}")
_PICTURE = re.compile(r"!\[[^\]]*\]\(<?([^)\s>]+)")


def parameter_text(name: str, value: float | None) -> str:
    if name.startswith(("S_", "MSY")):
        return numbers.fish(value)
    if name == "beta":
        return numbers.significant(value, smallest=1)
    if name.startswith(("U_", "maturity", "share")):
        return numbers.percent(value)
    return (
        numbers.fixed(value)
        if name.startswith(("ln_alpha", "phi", "fork_phi")) or "sigma" in name
        else numbers.significant(value)
    )


def quotable(a: Assessment) -> dict[str, str]:
    """The results that prose can quote, written as the documents write them."""
    stock = a.stock
    names = {"name": stock.name, "first_year": str(stock.years[0]), "last_year": str(stock.years[-1])}
    for name, value in a.parameters.items():
        for suffix, number in (("", value.median), ("_low", value.low), ("_high", value.high)):
            names[name + suffix] = parameter_text(name, number)
    for name in ("ln_alpha", "beta", "sigma", "S_msy", "S_eq", "U_msy", "MSY"):
        if a.regression and getattr(a.regression, name) is not None:
            names[f"regression_{name}"] = parameter_text(name, getattr(a.regression, name))
    if graded := a.support or a.percentile:
        names["contrast"] = numbers.fixed(graded.contrast, 1)
    for role, goal, tally in (
        ("goal", stock.goals.current, a.against_current),
        ("finding", a.recommended.goal, a.against_recommended),
    ):
        if goal and tally:
            names |= {
                f"{role}_{end}": numbers.count(bound)
                for end, bound in zip(("lower", "upper"), goal.bounds, strict=False)
            }
            names |= {
                f"{role}_years_{outcome}": str(len(getattr(tally, outcome))) for outcome in ("below", "within", "above")
            }
            for end, chances in zip(("lower", "upper"), a.at(goal), strict=False):
                names |= {
                    f"{role}_{end}_yield_{share}": numbers.chance(p) for share, p in chances.optimal_yield.items()
                }
                names |= {
                    f"{role}_{end}_overfishing_{share}": numbers.chance(p) for share, p in chances.overfishing.items()
                }
    return names


@cache
def _items() -> list[str]:
    """Every table and figure that some document can hold, as prose names it."""
    text = "".join(
        path.read_text(encoding="utf-8") for path in (Path(__file__).parents[1] / "templates").rglob("*.html")
    )
    found = re.findall(r'\b(p\.table\(|tabulated\(p, |figure\(p, )"([\w-]+)"[,)]', text)
    return sorted({f"{'figure' if call.startswith('figure') else 'table'}:{key}" for call, key in found})


def _picture_key(name: str) -> str:
    return slug(Path(name).stem)


def check_prose(a: Assessment) -> None:
    prose, problems = a.stock.prose, Problems()
    known = [*quotable(a), *_items(), *(f"figure:{_picture_key(name)}" for name in prose.pictures)]
    for passage in prose.passages.values():
        for number, line in enumerate(passage.markdown.split("\n"), 1):
            for name in ("".join(name.split()) for name in _NAME.findall(line)):
                if name not in known:
                    problems.add(
                        f"{passage.path}, line {number}",
                        f"{{{{{name}}}}} is no result, table or figure of this stock. {suggestion(name, known)}",
                    )
            for name in _PICTURE.findall(line):
                if name not in prose.pictures:
                    problems.add(
                        f"{passage.path}, line {number}",
                        f'"{name}" is not among the stock file\'s pictures. List it in prose.pictures.',
                    )
    problems.raise_any()


def render_prose(
    a: Assessment, scope: Scope, place: str, picture: Callable[..., str], elsewhere: dict[str, str]
) -> Markup:
    """`picture` is the template's macro for a figure, and `elsewhere` its words for an item that only the "
    "report has."""
    passage, names = a.stock.prose.passages[place], quotable(a)

    def quoted(match: re.Match[str]) -> str:
        name = "".join(match[1].split())
        kind, _, key = name.partition(":")
        if name in names:
            return str(escape(names[name]))
        if scope.document.medium == "survey" or scope.has(kind, key):
            return str(scope.document.link(scope.id(kind, key)))
        if scope.document.kind == "memo" and name in _items():
            return str(escape(elsewhere[kind]))
        raise InputError(
            f"{passage.path}: {{{{{name}}}}} is not in this stock's report. Remove it, or ask for that analysis."
        )

    def text(words: str) -> Markup:
        return Markup(_NAME.sub(quoted, str(escape(words))))

    markdown = MarkdownIt("commonmark", {"html": False}).disable("code")
    markdown.add_render_rule("text", lambda _, tokens, i, *rest: str(text(tokens[i].content)))
    markdown.add_render_rule("image", lambda *_: "")
    tokens: list[Any] = markdown.parse(passage.markdown)
    html, waiting = [], []
    for i, token in enumerate(tokens):
        if token.type.startswith("heading"):
            token.tag, token.attrs = "p", {"class": "subhead"} if token.nesting > 0 else {}
        waiting += [child for child in token.children or [] if child.type == "image"]
        if token.level == 0 and token.nesting <= 0:
            start = max(j for j in range(i + 1) if tokens[j].level == 0 and tokens[j].nesting >= 0)
            html.append(markdown.renderer.render(tokens[start : i + 1], markdown.options, {}).replace("<p></p>", ""))
            for image in waiting:
                name = next(
                    (n for n in a.stock.prose.pictures if markdown.normalizeLink(n) == image.attrs["src"]), None
                )
                if name is None:
                    raise InputError(
                        f'{passage.path}: "{image.attrs["src"]}" is not among the pictures. List it in prose.pictures.'
                    )
                caption = text(image.attrs.get("title") or image.content)
                html.append(
                    picture(scope, _picture_key(name), a.stock.prose.pictures[name], image.content or name, caption)
                )
            waiting = []
    return Markup("".join(html))
