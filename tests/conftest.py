import json
import logging
import os
import shutil
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings
from playwright.sync_api import sync_playwright
from typer.testing import CliRunner

from escgoal.cli import app
from studies.pages import SHARED

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

QUICK = {
    "test_bad_input", "test_cases", "test_citations", "test_cures", "test_curves", "test_edits", "test_findings",
    "test_goal_tables", "test_goals", "test_joining", "test_melding", "test_mixing", "test_names", "test_opening",
    "test_review_cures", "test_roles", "test_second_looks", "test_shapes", "test_slips", "test_spellings",
    "test_streams", "test_attached_tables", "test_days", "test_young_broods",
}  # fmt: skip
# These fit the same examples. On one worker, each fit is made once.
ON_THE_EXAMPLES = {"test_examples", "test_published", "test_templates"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        module = item.path.stem
        item.add_marker(pytest.mark.xdist_group("examples" if module in ON_THE_EXAMPLES else module))
        if module in QUICK:
            item.add_marker(pytest.mark.quick)
    # The longest group must not be left until the other worker has finished.
    items.sort(key=lambda item: item.path.stem not in ON_THE_EXAMPLES)


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Tests share one empty cache, unless ESCGOAL_CACHE names one to keep between runs."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    os.environ.setdefault("ESCGOAL_CACHE", str(shared / "cache"))


@pytest.fixture(scope="session", autouse=True)
def weasyprint_complaints_fail():
    class Refuse(logging.Handler):
        def emit(self, record):
            # Debian 12 lacks this library, and WeasyPrint 70 works without it.
            assert "HarfBuzz-Subset" in record.getMessage(), record.getMessage()

    logging.getLogger("weasyprint").addHandler(Refuse(logging.WARNING))


@dataclass
class Result:
    status: int
    out: str
    errors: str

    @property
    def stocks(self):
        assert self.status == 0, self.errors
        return json.loads(self.out)["stocks"]


@pytest.fixture(scope="session")
def run():
    def invoke(*arguments):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        return Result(result.exit_code, result.stdout, result.stderr)

    return invoke


@pytest.fixture
def write(tmp_path):
    def written(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return written


@pytest.fixture(scope="session")
def field_files():
    if not (SHARED / "field-files").is_dir():
        pytest.skip("the field files are not part of the project, and ../shared/field-files is absent")
    return SHARED / "field-files"


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=chromium, args=flags)
