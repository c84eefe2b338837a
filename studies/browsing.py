"""`escgoal open` in Chromium, for the benchmark and for the manual's pictures."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page


@contextmanager
def opened(browser: Browser, folder: Path) -> Iterator[tuple[Page, float]]:
    """With the seconds from the command to the first sheet on the screen."""
    page, began = browser.new_page(viewport={"width": 1366, "height": 768}), time.perf_counter()
    command = [sys.executable, "-m", "escgoal", "open", folder, "--no-browser"]
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        try:
            page.goto(re.findall(r"http\S+", process.stdout.readline())[0])
            page.wait_for_selector("#rows td")
            yield page, time.perf_counter() - began
        finally:
            page.close()
            process.kill()
