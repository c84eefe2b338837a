"""Retakes the manual's pictures, from the example review."""

import shutil
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image, ImageOps
from playwright.sync_api import Page, sync_playwright

from studies import pages
from studies.browsing import opened

FOLDER = pages.ROOT / "docs" / "pictures"
_MILLISECONDS_FOR_A_BUILD = 600_000


def _save(picture: Image.Image, name: str) -> None:
    picture.convert("RGB").quantize(128, dither=Image.Dither.NONE).save(FOLDER / f"{name}.png", optimize=True)


def _take(page: Page, name: str) -> None:
    page.wait_for_selector("html:not([aria-busy=true])")
    page.mouse.move(0, 0)
    page.screenshot(path=FOLDER / f"{name}.png")
    with Image.open(FOLDER / f"{name}.png") as picture:
        _save(ImageOps.expand(picture, 1, "grey"), name)


def _of_the_page(page: Page) -> None:
    page.set_default_timeout(_MILLISECONDS_FOR_A_BUILD)
    page.get_by_role("navigation", name="Sheets").get_by_role("link").last.click()
    _take(page, "data")
    page.get_by_role("link", name="Documents").click()
    page.get_by_role("button", name="Build").click()
    page.get_by_text("Built.").wait_for()
    page.frame_locator("iframe").get_by_role("heading", name="Summary").wait_for()
    page.locator("#built .hint").evaluate("path => path.remove()")
    _take(page, "documents")
    page.get_by_role("link", name="Goals").click()
    _take(page, "goals")
    page.get_by_role("link", name="Coghill Lake sockeye").click()
    _take(page, "stock")


def _of_the_memo(path: Path) -> None:
    with pypdfium2.PdfDocument(path) as pdf:
        shown = [ImageOps.expand(pdf[i].render(scale=0.8).to_pil(), 1, "grey") for i in (0, 1, 4)]
    together, left = Image.new("RGB", (sum(each.width + 10 for each in shown), shown[0].height), "white"), 0
    for each in shown:
        together.paste(each, (left, 0))
        left += each.width + 10
    _save(together, "memo")


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as work, sync_playwright() as playwright:
        review = shutil.copytree(pages.EXAMPLES / "prince-william-sound", Path(work, "review"))
        with opened(playwright.chromium.launch(executable_path=shutil.which("chromium")), review) as (page, _):
            _of_the_page(page)
        _of_the_memo(review / "escgoal-out" / "memo.pdf")
