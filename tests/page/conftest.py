import queue
import threading
import tomllib
from contextlib import ExitStack, contextmanager

import lxml.html
import pytest

import escgoal
from escgoal.api.page.routes import app_of
from escgoal.api.page.site import Site


class Client:
    """The page's server with no browser. It posts what the script would."""

    def __init__(self, folder):
        self.site, self.file = Site(folder), folder / "escgoal.toml"
        self._http = app_of(self.site).test_client()

    @property
    def state(self):
        return self.site.workspace.state

    @property
    def keys(self):
        return tomllib.loads(self.file.read_text(encoding="utf-8"))

    @property
    def stock(self):
        """As the command line reads it from the saved file."""
        (stock,) = escgoal.load(self.file)
        return stock

    def get(self, address):
        with self._http.get(address) as response:
            return response.status_code, response.data

    def view(self, address):
        return lxml.html.fromstring(self.get(address)[1].decode())

    def refusal(self, action, **form):
        return " ".join(self._http.post(f"/{action}", data=form).json.get("refused", []))

    def post(self, action, **form):
        assert self.refusal(action, **form) == ""

    def of_sheet(self, number=0):
        sheet = self.state.sheets[number]
        return {"sheet": sheet.name, "seen": sheet.version}

    def role(self, columns, role):
        self.post("role", columns=columns, role=role, **self.of_sheet())

    def mark(self, cells, mark):
        self.post("mark", cells=cells, mark=mark, **self.of_sheet())


@pytest.fixture
def opened(write, tmp_path):
    def with_table(content, name="alder.csv"):
        write(name, content)
        client = Client(tmp_path)
        client.post("add_file", file=name)
        return client

    return with_table


@contextmanager
def _serving(paths):
    addresses, stop = queue.SimpleQueue(), threading.Event()
    thread = threading.Thread(
        target=escgoal.open_review, args=[paths], kwargs={"on_start": addresses.put, "stop": stop}
    )
    thread.start()
    try:
        yield addresses.get(timeout=60)
    finally:
        stop.set()
        thread.join()


@pytest.fixture
def serve(tmp_path, monkeypatch):
    """Gives the address of `escgoal open` in the test's folder."""
    monkeypatch.chdir(tmp_path)
    with ExitStack() as stack:
        yield lambda *paths: stack.enter_context(_serving(paths))
