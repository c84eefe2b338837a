"""One local page over a review, from the workbook to the finished package."""

import secrets
import threading
from collections.abc import Callable
from pathlib import Path

from escgoal.api.keeping import kept
from escgoal.api.previewing import SECONDS_BETWEEN_LOOKS
from escgoal.api.requests import Paths, as_paths
from escgoal.data.recognise.inputs import stock_files_in
from escgoal.problems import InputError
from escgoal.spec.settings import DEFAULT_NAME


def open_review(
    paths: Paths = None,
    *,
    port: int = 0,
    on_start: Callable[[str], object] = print,
    stop: threading.Event | None = None,
) -> None:
    """Serves the page on this machine until `stop` is set. `on_start` is given its address, which holds a token."""
    from escgoal.api.page.routes import app_of
    from escgoal.api.page.site import Site
    from escgoal.reports.preview.server import serving

    folder, added = _folder_and_files(as_paths(paths))
    site, stop = Site(folder), stop or threading.Event()
    with serving(app_of(site), port, secrets.token_urlsafe(24)) as address:
        if added:
            kept(folder / DEFAULT_NAME, added, None)
        try:
            on_start(address)
            while not stop.wait(SECONDS_BETWEEN_LOOKS):
                site.workspace.try_choices()
                site.draw_previews()
        finally:
            site.stop()


def _folder_and_files(paths: list[Path]) -> tuple[Path, list[Path]]:
    """Files that are named join the review that is named beside them, or else the one in the working folder."""
    reviews = [path for path in paths if path.name == DEFAULT_NAME or (path / DEFAULT_NAME).is_file()]
    if len(reviews) > 1:
        raise InputError(f"{reviews[0]} and {reviews[1]} are two reviews. Open one at a time.")
    if reviews:
        folder = reviews[0] if reviews[0].is_dir() else reviews[0].parent
        return folder, [path for path in paths if path not in reviews]
    if len(paths) == 1 and paths[0].is_dir():
        return paths[0], paths if _has_stock_files(paths[0]) else []
    return Path(), paths


def _has_stock_files(folder: Path) -> bool:
    try:
        return bool(stock_files_in(folder))
    except InputError:
        return False
