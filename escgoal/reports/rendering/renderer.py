"""Renders a kind of document from its templates, ours or the user's, in Jinja's sandbox."""

import math
import re
import sys
import threading
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any, cast

import jinja2
from jinja2.bccache import Bucket
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from escgoal import files
from escgoal.analyses.diagnostics import health, predictive_checks
from escgoal.analyses.model import priors
from escgoal.analyses.model.observed_series import assumed_errors, without_repeats
from escgoal.analyses.running import cache
from escgoal.problems import InputError
from escgoal.reports.charts import images
from escgoal.reports.charts.panel import Chart
from escgoal.reports.prose import footnotes
from escgoal.reports.prose.manuscript import Manuscript
from escgoal.reports.prose.works import sentence
from escgoal.reports.rendering import released
from escgoal.reports.sections import template_functions
from escgoal.reports.sections.stock import explorer
from escgoal.reports.sections.view import Context
from escgoal.reports.templating import TEMPLATES, tabulate
from escgoal.reports.templating.document import Cell, Document, Medium, text_of
from escgoal.reports.typesetting import fonts, maths, numbers, spacing
from escgoal.reports.typesetting.first_use import with_types_spelt_out
from escgoal.reports.typesetting.underlines import with_clear_underlines
from escgoal.version import __version__

# What these define is available in every template, and in those that follow them here.
_SHARED = (
    "model-notes.html", "terms.html", "chart-labels.html", "works.html", "macros.html", "phrases.html", "tables.html",
    "changes.html", "authors.html",
)  # fmt: skip
# Names our own copy of a template, whatever the user's folder holds.
_BUILT_IN = "built-in/"
# The module of each family of charts, by the name that templates give it.
_CHARTS = {name: name for name in ("goals", "history", "curves", "diagnostics")} | {"further": "optional_analyses"}


class _Sandbox(SandboxedEnvironment):
    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        """Paths, arrays and pydantic models have methods that read or write files. A report asks 200,000 times."""
        kind = (type(obj), attr, callable(value))
        if kind not in _SAFE:
            reaches_files = (
                isinstance(obj, Path) or type(obj).__module__.startswith("numpy") or hasattr(type(obj), "model_fields")
            )
            is_unsafe = reaches_files and (callable(value) or attr == "ctypes")
            _SAFE[kind] = super().is_safe_attribute(obj, attr, value) and not is_unsafe
        return _SAFE[kind]


_SAFE: dict[tuple[type, str, bool], bool] = {}


class _Compiled(jinja2.BytecodeCache):
    """Compiling the templates takes longer than rendering them. Filters differ by kind, and may run as they compile."""

    def __init__(self, kind: str) -> None:
        self._version = cache.code_version("reports/typesetting/numbers.py", "reports/rendering/renderer.py"), kind

    def _name(self, bucket: Bucket) -> str:
        return f"templates/{cache.digest(self._version, jinja2.__version__, sys.version, bucket.key, bucket.checksum)}"

    def load_bytecode(self, bucket: Bucket) -> None:
        if code := _COMPILED.get(name := self._name(bucket)) or cache.read_entry(name):
            bucket.bytecode_from_string(code)

    def dump_bytecode(self, bucket: Bucket) -> None:
        name = self._name(bucket)
        cache.write_entry(name, _COMPILED.setdefault(name, bucket.bytecode_to_string()))


# For a process that cannot write to the cache.
_COMPILED: dict[str, bytes] = {}


class Renderer:
    def __init__(self, kind: str, context: Context, variables: Mapping[str, Any]) -> None:
        settings = context.settings
        self.kind, self.settings, self._rendering = kind, settings, threading.RLock()
        self.environment = _Sandbox(
            loader=jinja2.FunctionLoader(self._source),
            auto_reload=False,
            bytecode_cache=_Compiled(kind),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            extensions=["jinja2.ext.do"],
            finalize=lambda value: numbers.ABSENT if value is None else value,
        )
        self.environment.filters |= (
            numbers.MEMO_FILTERS if kind in ("memo", "slides", "concern") else numbers.FILTERS
        ) | {
            "text": text_of,
            "sentence": sentence,
        }
        self.environment.tests["several"] = numbers.several
        self.environment.globals |= _HELPERS | {
            "settings": settings.keys,
            "logo": settings.logo,
            "today": settings.today,
            "INTERVAL": f"{settings.keys.review.interval}% interval",
            "is_overridden": lambda name: bool(self._override(name)),
            "own_letterhead": bool(settings.logo or self._override("macros.html")),
            **variables,
        }
        self._current = self.environment.globals["doc"] = _Current()
        shared, labels = self.environment.globals, _labels(kind, context.brief, variables["review"])
        self._authors = Manuscript(context, labels, shared, lambda: self._current.document)
        shared |= {"authors": self._authors, "render_prose": self._authors.of_stock}
        with self._explaining_failure():
            self._current.document = Document(kind)
            for name in _SHARED:
                self._share(_BUILT_IN + name)
                if self._override(name):
                    self._share(name)
            self._authors.proofread()
        self.survey = Document(kind)
        self._render(self.survey)

    @property
    def warnings(self) -> list[str]:
        return self._authors.warnings

    def html(self, medium: Medium, *, for_browser: bool = False) -> str:
        """`for_browser` is for a PDF that a browser will print, which cannot set notes at the foot of a page."""
        types = cast(Mapping[str, str], self.environment.globals["GOAL_TYPES"])
        html = with_types_spelt_out(self._render(Document(self.kind, medium, self.survey)), types)
        if medium == "pptx":
            return footnotes.in_brackets(html)
        if medium == "pdf" and not for_browser:
            return with_clear_underlines(spacing.with_sound_line_breaks(footnotes.at_page_foot(html)))
        html = fonts.embedded(html)
        title = str(self.environment.globals["FOOTNOTES"])
        html = footnotes.at_end(html, title, for_word=medium == "docx", links_back=medium == "html")
        return html if medium == "docx" else with_clear_underlines(spacing.with_whole_ranges(html))

    def _override(self, name: str) -> Path | None:
        folder = self.settings.templates
        return folder / name if folder and (folder / name).is_file() else None

    def _source(self, name: str) -> tuple[str, str, None] | None:
        if not re.fullmatch(r"[\w-]+(/[\w-]+)*\.\w+", name):
            return None
        if not name.startswith(_BUILT_IN) and (path := self._override(name)):
            return released.as_override(name, path, self.settings.keys.review.interval), str(path), None
        path = TEMPLATES / name.removeprefix(_BUILT_IN)
        return (files.read_text(path), str(path), None) if path.is_file() else None

    def _share(self, name: str) -> None:
        """A user's copy is laid over ours, so a macro or a word that it lacks is still there."""
        shared = self.environment.globals
        for key, value in vars(self.environment.get_template(name).module).items():
            if not key.startswith("_"):
                if isinstance(ours := shared.get(key), dict) and isinstance(value, dict):
                    # In place, because the copy's own macros look its words up too.
                    value.update(ours | value)
                shared[key] = released.brought_up_to_date(key, value, ours)

    def _render(self, document: Document) -> str:
        with self._rendering, self._explaining_failure():
            self._current.document = document
            html = self._authors.edited(self.environment.get_template(f"{self.kind}.html").render)
        return re.sub(r"[ \n]{2,}", lambda run: "\n" if "\n" in run[0] else " ", html).strip()

    @contextmanager
    def _explaining_failure(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            if not self.settings.templates:
                raise
            frames = [
                frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.endswith(".py")
            ]
            place = f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else self.settings.templates
            raise InputError(
                f"{place}: the template fails ({error}). Mend it, or remove it to use the built-in one."
            ) from None


def _labels(kind: str, brief: bool, for_review: bool) -> list[str]:
    if kind == "memo":
        return [kind, "brief memo" if brief else "full memo"]
    return [kind, "review copy"] if for_review else [kind]


class _Current:
    """The document being rendered. Macros keep the globals that they were defined with, so this one stays put."""

    document: Document

    def __getattr__(self, name: str) -> Any:
        return getattr(self.document, name)


def _chart(name: str, *arguments: Any) -> Callable[[], Chart]:
    """A chart named as module.function, to be drawn when it is first shown."""
    module, _, function = name.partition(".")
    if module not in _CHARTS or function.startswith("_"):
        raise ValueError(f"there is no chart {name}")

    def draw() -> Chart:
        found = getattr(import_module(f"escgoal.reports.charts.{_CHARTS[module]}"), function)
        if getattr(found, "__module__", "").rpartition(".")[2] not in (*_CHARTS.values(), "panel"):
            raise ValueError(f"there is no chart {name}")
        return cast(Chart, found(*arguments))

    return draw


_HELPERS: dict[str, Any] = {
    "version": __version__,
    "exp": lambda value: math.exp(min(value, 700)),
    "cell": Cell,
    "read_table": tabulate.read_table,
    "small_capitals": spacing.small_capitals,
    "fitted_width": spacing.fitted_width,
    "chart": _chart,
    "svg_of": lambda draw, identity: lambda: images.chart_svg(draw(), identity),
    "inline_svg": images.inline,
    "png_uri": images.png_uri,
    "width_of": images.width_of,
    "equation_uri": maths.equation_uri,
    "spoken": maths.spoken,
    "mathml": maths.mathml,
    "font_faces": lambda: Markup(fonts.face_rules()),
    "parameter_text": numbers.parameter_text,
    "methods_used": template_functions.methods,
    "recent_years": template_functions.recent_years,
    "paired_years": template_functions.paired_years,
    "tabled": template_functions.tabled,
    "split_name": template_functions.split_name,
    "explorer_data": explorer.explorer_data,
    "as_observed": without_repeats,
    "assumed_errors": assumed_errors,
    "beliefs": priors.beliefs,
    "river_beliefs": priors.river_beliefs,
    "predictive_checks": predictive_checks.predictive_checks,
    "age_check": predictive_checks.age_check,
    "limits": {"rhat": health.LARGEST_RHAT, "ess": health.SMALLEST_ESS, "divergent": health.LARGEST_DIVERGENT_SHARE},
}
