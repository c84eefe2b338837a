"""The page's addresses: a view for each GET, and a change or a job for each POST."""

import traceback
from typing import Any

from flask import Flask, Response, abort, g, redirect, render_template, request, send_file
from flask.typing import ResponseReturnValue
from jinja2 import StrictUndefined
from werkzeug.exceptions import HTTPException

from escgoal.api import previewing
from escgoal.api.page import edits
from escgoal.api.page.site import Site
from escgoal.problems import InputError, as_message
from escgoal.reports.page import fields, prose_files, roles
from escgoal.reports.page.data import DataView, first_to_show, remarks
from escgoal.reports.page.goals import goal_lines
from escgoal.reports.page.stock import StockView
from escgoal.reports.preview.server import DOCUMENT_POLICY
from escgoal.reports.sections.area.concern import has_concerns
from escgoal.reports.templating import TEMPLATES
from escgoal.reports.typesetting import numbers

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; font-src data:; "
    "connect-src 'self'; frame-src 'self'; frame-ancestors 'none'; form-action 'none'; base-uri 'none'"
)
_STATIC = {
    **{name: f"page/{name}" for name in ("page.css", "page.js", "sheet.js")},
    **{"explorer.js": "style/page.js", "explorer.css": "style/explorer.css", "cells.css": "check/cells.css"},
}


def app_of(site: Site) -> Flask:
    app = Flask(__name__, static_folder=None, template_folder=TEMPLATES)
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.filters |= numbers.FILTERS | {"compact": numbers.compact}
    app.jinja_env.tests["several"] = numbers.several
    _add_views(app, site)
    _add_actions(app, site)
    _add_files(app, site)

    @app.errorhandler(Exception)
    def failed(error: Exception) -> ResponseReturnValue:
        if isinstance(error, HTTPException):
            return error
        if not isinstance(error, InputError):
            traceback.print_exception(error)
            error = InputError(f"escgoal failed ({error!r}). The terminal has the details.")
        problems = [as_message(each).statement for each in error.problems]
        return _view("fault", problems=problems) if "frame" in g else ({"refused": problems}, 409)

    return app


def _view(name: str, **variables: Any) -> Response:
    html = render_template(f"page/{name}.html", view=name, **g.frame, **variables)
    return Response(html.encode(errors="replace"), headers={"Content-Security-Policy": _POLICY}, mimetype="text/html")


def _add_views(app: Flask, site: Site) -> None:
    @app.before_request
    def look_once() -> None:
        """So that a view is of one moment, and is drawn again if anything changes while it is being drawn."""
        if request.endpoint in ("data", "rows", "goals", "stock", "documents", "news"):
            state, job = site.workspace.state, site.job
            g.frame = {
                "state": state,
                "job": job,
                "serial": site.serial(state, job),
                "undo": site.workspace.last_change,
            }

    def data_view() -> DataView:
        state, name = g.frame["state"], request.args.get("sheet")
        sheet = next((each for each in state.sheets if each.name == name), None) or first_to_show(state)
        return DataView(state, sheet, request.args.get("row", type=int))

    @app.get("/")
    def first() -> ResponseReturnValue:
        return redirect("data")

    @app.get("/data")
    def data() -> Response:
        state = g.frame["state"]
        if not state.sheets:
            return _view("start", files=edits.files_to_add(state), questions=remarks(state.questions))
        choices = {"AGES": roles.AGES, "HEADERS": roles.HEADERS}
        return _view("data", v=data_view(), files=edits.files_to_add(state), **choices)

    @app.get("/rows")
    def rows() -> Response:
        return _view("rows", v=data_view())

    @app.get("/goals")
    def goals() -> Response:
        update, order, backward = g.frame["state"].update, request.args.get("by", ""), "back" in request.args
        lines = goal_lines(update, site.assessments, order, backward=backward) if update else []
        return _view("goals", lines=lines, order=order, backward=backward)

    @app.get("/stock")
    def stock() -> Response:
        state = g.frame["state"]
        shown = StockView(state, state.stock(request.args["id"]), site.assessments)
        of_findings = state.questions[len(state.questions) - state.loaded.of_review :]
        return _view("stock", v=shown, questions=remarks(of_findings))

    @app.get("/documents")
    def documents() -> Response:
        state, shown = g.frame["state"], request.args.get("show", "")
        return _view(
            "documents",
            fields=fields.of_headings(state),
            prose={place: prose_files.text_of(state, place) for place in prose_files.PLACES},
            previews=[
                each for each in previewing.DOCUMENTS if each != "concern" or has_concerns(state.loaded.reviewed)
            ],
            shown=shown if shown in previewing.DOCUMENTS else "memo",
            built=site.built,
            is_built=site.is_built,
            out=site.out.absolute(),
        )

    @app.get("/news")
    def news() -> dict[str, Any]:
        job = g.frame["job"]
        return {"serial": g.frame["serial"], "working": job and job.working, "share": job and job.share_done}


def _add_actions(app: Flask, site: Site) -> None:
    @app.post("/<action>")
    def act(action: str) -> dict[str, Any]:
        workspace = site.workspace
        if edit := edits.EDITS.get(action):
            workspace.change(lambda state, draft: edit(state, draft, request.form))
        elif action == "fit":
            stocks = [workspace.state.stock(each) for each in request.form.getlist("stock")] or workspace.state.unfitted
            site.start("fit", [stock.id for stock in stocks])
        elif action == "build":
            site.start("build")
        elif simple := {"undo": workspace.undo, "stop": site.stop, "example": site.open_example}.get(action):
            simple()
        else:
            abort(404)
        return {}


def _add_files(app: Flask, site: Site) -> None:
    documents = f"<any({', '.join(previewing.DOCUMENTS)}):document>"

    @app.get(f"/preview/{documents}/")
    def preview(document: str) -> bytes:
        return site.preview(document).live.page()

    @app.get(f"/preview/{documents}/news")
    def preview_news(document: str) -> dict[str, Any]:
        return site.preview(document).live.news_after(request.query_string)

    @app.get("/files/<name>.<suffix>")
    def built(name: str, suffix: str) -> Response:
        if suffix not in site.built.get(name, ()):
            abort(404)
        response = send_file((site.out / f"{name}.{suffix}").absolute())
        # A page that was edited since it was built is no part of this site.
        policy = f"{DOCUMENT_POLICY}; sandbox allow-scripts allow-downloads"
        response.headers["Content-Security-Policy"] = policy if suffix == "html" else "frame-ancestors 'none'"
        return response

    @app.get("/static/<name>")
    def static_file(name: str) -> Response:
        """Its type is not looked up, since Windows may have been told that a script is plain text."""
        kind = "text/javascript" if name.endswith(".js") else "text/css"
        return Response((TEMPLATES / _STATIC[name]).read_bytes(), mimetype=kind) if name in _STATIC else abort(404)
