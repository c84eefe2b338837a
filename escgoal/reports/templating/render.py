"""Renders a kind of document from its templates, ours or the user's, in Jinja's sandbox."""

import datetime
import math
import os
import re
import traceback
from collections import defaultdict
from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

import jinja2
from jinja2.bccache import Bucket
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from escgoal.analyses import health, priors
from escgoal.analyses.evidence import assumed_errors, without_repeats
from escgoal.analyses.followups import checks
from escgoal.data import files
from escgoal.data.problems import InputError
from escgoal.data.spec.settings import Settings
from escgoal.reports import fonts, graphics, numbers, prose, typesetting, views
from escgoal.reports.document import Cell, Document, Medium, text_of
from escgoal.reports.templating import released, tabulate
from escgoal.version import __version__

TEMPLATES = Path(__file__).parents[2] / "templates"
# What these define is available in every template, and in those that follow them here.
_SHARED = (
    "model-notes.html", "terms.html", "chart-labels.html", "works.html", "macros.html", "phrases.html", "tables.html",
)  # fmt: skip
# Names our own copy of a template, whatever the user's folder holds.
_BUILT_IN = "built-in/"
_CHARTS = ("goals", "history", "curves", "further", "diagnostics")


class _Sandbox(SandboxedEnvironment):
    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        """Paths, arrays and pydantic models have methods that read or write files."""
        reaches_files = (
            isinstance(obj, Path) or type(obj).__module__.startswith("numpy") or hasattr(type(obj), "model_fields")
        )
        return super().is_safe_attribute(obj, attr, value) and not (
            reaches_files and (callable(value) or attr == "ctypes")
        )


class _Compiled(jinja2.BytecodeCache):
    """Compiling the templates takes longer than rendering them, so one process does it once for each kind."""

    def __init__(self) -> None:
        self._code: dict[str, bytes] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        if bucket.key in self._code:
            bucket.bytecode_from_string(self._code[bucket.key])

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key] = bucket.bytecode_to_string()


_COMPILED: defaultdict[str, _Compiled] = defaultdict(_Compiled)


class Renderer:
    def __init__(self, kind: str, settings: Settings, context: Mapping[str, Any]) -> None:
        self.kind, self.settings = kind, settings
        self.environment = _Sandbox(
            loader=jinja2.FunctionLoader(self._source),
            bytecode_cache=_COMPILED[kind],
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            extensions=["jinja2.ext.do"],
            finalize=lambda value: numbers.ABSENT if value is None else value,
        )
        self.environment.filters |= (numbers.MEMO_FILTERS if kind == "memo" else numbers.FILTERS) | {"text": text_of}
        self.environment.tests["several"] = numbers.several
        self.environment.globals |= _HELPERS | {
            "settings": settings.keys,
            "logo": settings.logo,
            "today": _date(settings),
            "INTERVAL": f"{settings.keys.review.interval}% interval",
            "own_letterhead": bool(settings.logo or self._override("macros.html")),
            **context,
        }
        self._current = self.environment.globals["doc"] = _Current()
        self._survey = Document(kind)
        self._render(self._survey)

    def html(self, medium: Medium) -> str:
        return self._render(Document(self.kind, medium, self._survey))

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
                shared[key] = value

    def _render(self, document: Document) -> str:
        self._current.document = document
        try:
            for name in _SHARED if document.medium == "survey" else ():
                self._share(_BUILT_IN + name)
                if self._override(name):
                    self._share(name)
            html = self.environment.get_template(f"{self.kind}.html").render()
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
        html = re.sub(r"[ \n]{2,}", lambda run: "\n" if "\n" in run[0] else " ", html).strip()
        if document.medium == "pdf":
            return typesetting.with_sound_line_breaks(html)
        return typesetting.with_whole_ranges(html) if document.medium == "html" else html


class _Current:
    """The document being rendered. Macros keep the globals that they were defined with, so this one stays put."""

    document: Document

    def __getattr__(self, name: str) -> Any:
        return getattr(self.document, name)


def _date(settings: Settings) -> datetime.date:
    if epoch := os.environ.get("SOURCE_DATE_EPOCH", "").strip():
        return settings.keys.date or datetime.datetime.fromtimestamp(int(epoch), datetime.UTC).date()
    return settings.keys.date or datetime.date.today()


def _chart(name: str, *arguments: Any) -> Callable[[], dict[str, Any]]:
    """A chart named as module.function, to be drawn when it is first shown."""
    module, _, function = name.partition(".")
    if module not in _CHARTS or function.startswith("_"):
        raise ValueError(f"there is no chart {name}")

    def draw() -> dict[str, Any]:
        found = getattr(import_module(f"escgoal.reports.charts.{module}"), function)
        if not getattr(found, "__module__", "").startswith("escgoal.reports.charts"):
            raise ValueError(f"there is no chart {name}")
        return dict(found(*arguments))

    return draw


_HELPERS: dict[str, Any] = {
    "version": __version__,
    "exp": lambda value: math.exp(min(value, 700)),
    "cell": Cell,
    "read_table": tabulate.read_table,
    "small_capitals": typesetting.small_capitals,
    "fitted_width": typesetting.fitted_width,
    "chart": _chart,
    "svg_of": lambda draw, identity: lambda: graphics.chart_svg(draw(), identity),
    "inline_svg": graphics.inline,
    "png_uri": graphics.png_uri,
    "width_of": graphics.width_of,
    "equation_uri": graphics.equation_uri,
    "mathml": graphics.mathml,
    "font_faces": lambda: Markup(fonts.face_rules()),
    "render_prose": prose.render_prose,
    "parameter_text": prose.parameter_text,
    "methods_used": views.methods,
    "recent_years": views.recent_years,
    "paired_years": views.paired_years,
    "tabled": views.tabled,
    "split_name": views.split_name,
    "explorer_data": views.explorer_data,
    "as_observed": without_repeats,
    "assumed_errors": assumed_errors,
    "beliefs": priors.beliefs,
    "river_beliefs": priors.river_beliefs,
    "predictive_checks": checks.predictive_checks,
    "age_check": checks.age_check,
    "limits": {"rhat": health.LARGEST_RHAT, "ess": health.SMALLEST_ESS, "divergent": health.LARGEST_DIVERGENT_SHARE},
}
