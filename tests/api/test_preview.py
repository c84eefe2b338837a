"""The live page, in a real browser."""

import http.client
import queue
import threading
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

import escgoal
from escgoal.analyses.running import batch
from tests.helpers import COUNTS

PARAGRAPHS = "\n\n".join(f"Paragraph {n}." for n in range(40))
expect.set_options(timeout=60_000)


@pytest.fixture
def served(write, tmp_path):
    write("counts.csv", COUNTS)
    write("opening.md", "First words.")
    write("why.md", PARAGRAPHS)
    write(
        "stock.toml", 'name = "Alder"\nfile = "counts.csv"\n[prose]\nintroduction = "opening.md"\nrationale = "why.md"'
    )
    addresses, stop = queue.SimpleQueue(), threading.Event()
    thread = threading.Thread(target=escgoal.preview, args=[tmp_path], kwargs={"on_start": addresses.put, "stop": stop})
    thread.start()
    yield addresses.get(timeout=60)
    stop.set()
    thread.join()


@pytest.fixture
def page(served, browser):
    page = browser.new_page(viewport={"width": 900, "height": 500})
    page.goto(served)
    expect(page.get_by_text("First words.")).to_be_attached()
    yield page
    page.close()


def test_new_prose_appears_with_no_new_analysis_and_the_place_is_kept(page, write, monkeypatch):
    page.get_by_text("Paragraph 20.").evaluate("element => element.scrollIntoView()")
    monkeypatch.setattr(batch, "assess", lambda *_: pytest.fail("the stock was analysed again"))
    write("opening.md", PARAGRAPHS.replace("Paragraph", "Added"))
    expect(page.get_by_text("Added 39.")).to_be_attached()
    page.wait_for_load_state()
    assert abs(page.get_by_text("Paragraph 20.").bounding_box()["y"]) < 2


def test_an_error_is_shown_as_text_over_the_last_good_version_until_it_is_mended(page, write):
    write("counts.csv", COUNTS + "2010,<b>many</b>\n")
    expect(page.get_by_role("alert")).to_contain_text("<b>many</b>")
    expect(page.get_by_text("First words.")).to_be_attached()
    write("counts.csv", COUNTS + "2010,777\n")
    expect(page.get_by_text("777 in 2010")).to_be_attached()
    expect(page.get_by_role("alert")).to_be_hidden()


def test_a_workbook_that_was_locked_is_read_once_it_is_free(page, write, monkeypatch):
    opened = Path.open

    def locked(path, *arguments, **options):
        if path.name == "counts.csv" and arguments[:1] != ("wb",) and options.get("mode") != "wb":
            raise PermissionError(13, "Permission denied")
        return opened(path, *arguments, **options)

    with monkeypatch.context() as while_saving:
        while_saving.setattr(Path, "open", locked)
        write("counts.csv", COUNTS + "2010,777\n")
        expect(page.get_by_role("alert")).to_contain_text("If Excel or OneDrive is saving it")
    expect(page.get_by_text("777 in 2010")).to_be_attached()


def test_files_that_did_not_exist_are_noticed(page, write):
    write("birch/stock.toml", 'name = "Birch"\nfile = "later.csv"')
    expect(page.get_by_role("alert")).to_contain_text("later.csv: there is no such file")
    write("birch/later.csv", COUNTS)
    expect(page.get_by_role("heading", name="Birch")).to_be_attached()


@pytest.mark.parametrize(
    ("path", "host", "status"),
    [("/", "localhost:{}", 200), ("/", "example.org:{}", 403), ("/news", "example.org", 403), ("/", "", 403),
     ("/counts.csv", "127.0.0.1:{}", 404), ("/../stock.toml", "127.0.0.1:{}", 404)],
)  # fmt: skip
def test_only_the_document_is_served_and_only_under_our_own_name(served, path, host, status):
    address = urlsplit(served)
    assert address.hostname == "127.0.0.1"
    connection = http.client.HTTPConnection(address.hostname, address.port)
    connection.request("GET", path, headers={"Host": host.format(address.port)})
    with connection.getresponse() as response:
        assert response.status == status
    connection.close()


def test_a_port_in_use_and_a_missing_path_are_refused(served, run, tmp_path):
    assert "cannot be used" in run("preview", tmp_path, "--port", urlsplit(served).port).errors
    assert "there is no such file" in run("preview", tmp_path / "absent").errors
