"""The page of `escgoal open`, in Chromium: how soon it is up, how soon it answers, and how it scrolls."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import Page, sync_playwright

from studies import pages
from studies.benchmark.building import ANSWERS, BOOK
from studies.benchmark.timing import against, escgoal
from studies.browsing import opened

TURNS, ROWS = 5, 25_000
# From the click to the frame in which the menu has its new words.
_ROLE = """async ([button, words]) => {
  const began = performance.now();
  button.click();
  while (document.getElementById("role-C").textContent !== words) await new Promise(requestAnimationFrame);
  return (performance.now() - began) / 1000;
}"""
# Five rows a frame, which is a fast wheel. A frame is blank if a row that should be in view has not come.
_SCROLL = """async () => {
  const [sheet, frames] = [document.getElementById("sheet"), []];
  for (let last = performance.now(); frames.length < 600; ) {
    sheet.scrollTop += 120;
    const now = await new Promise(requestAnimationFrame);
    const [held, seen] = [document.getElementById("rows"), sheet].map((part) => part.getBoundingClientRect());
    frames.push([now - last, held.bottom < seen.bottom - 20]);
    last = now;
  }
  return frames;
}"""


def _role_seconds(page: Page) -> Iterator[float]:
    page.get_by_role("link", name="Chilkat Lake").click()
    for words in ("Not used", "Index count") * TURNS:
        page.locator("#role-C").click()
        yield page.evaluate(_ROLE, [page.get_by_role("button", name=words, exact=True).element_handle(), words])


def page(work: Path) -> str:
    if not BOOK.exists() or not (chromium := shutil.which("chromium")):
        return "This needs the Southeast workbook and Chromium."
    review, long, cache = work / "opened", work / "long", work / "page-cache"
    for folder in (review, long):
        folder.mkdir()
    book = shutil.copyfile(BOOK, review / BOOK.name)
    escgoal("new", book, "--out", review, *(f"--set={BOOK.name}/{each}" for each in ANSWERS), cache=cache)
    days = (f"{1975 + i // 500},Creek {i % 500 // 50},{i % 50 + 1},{i * 37 % 900},clear\n" for i in range(ROWS))
    (long / "surveys.csv").write_text(f"Year,Stream,Survey,Count,Notes\n{''.join(days)}", encoding="utf-8")
    escgoal("new", long / "surveys.csv", "--out", long, "--set", "combine=peak", cache=cache)
    with sync_playwright() as playwright:
        browser, starts = playwright.chromium.launch(executable_path=chromium), []
        for turn in range(TURNS):
            with opened(browser, review) as (shown, seconds):
                starts.append(seconds)
                roles = list(_role_seconds(shown)) if turn == TURNS - 1 else []
        with opened(browser, long) as (shown, long_start):
            frames = shown.evaluate(_SCROLL)
    slow, blank = quantiles([each for each, _ in frames], n=20)[-1], sum(each for _, each in frames) / len(frames)
    rows = [
        ["From the command to Southeast's first sheet, seconds", *against(median(starts), 3, ".1f")],
        ["A change of role there, seconds", *against(median(roles), 0.5, ".2f")],
        [f"From the command to a sheet of {ROWS:,} rows, seconds", *against(long_start, 3, ".1f")],
        ["Scrolling it: 95th percentile of a frame, milliseconds", *against(slow, 34, ".0f")],
        ["Scrolling it: frames with rows missing, percent", f"{100 * blank:.0f}", ""],
    ]
    return pages.table(["What", "Measured", "Target"], rows)
