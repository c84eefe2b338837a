import pytest

from tests.helpers import COUNTS, page_of

GOAL = '[[goal]]\ntype = "SEG"\nlower = 123\n'


@pytest.fixture
def written(write, run, tmp_path):
    """Writes a document on two stocks, with this Markdown as its discussion. Gives the result and the page."""

    def document(markdown="", settings="", *, stock="", command="report", formats="html"):
        write("counts.csv", COUNTS)
        write("prose.md", markdown)
        write("alder.stock.toml", f'name = "Alder Creek coho"\nfile = "counts.csv"\n{GOAL}{stock}')
        write("birch.stock.toml", f'name = "Birch Creek chum"\nfile = "counts.csv"\n{GOAL.replace("123", "77")}')
        office = write("office.toml", f'[prose]\ndiscussion = "prose.md"\n{settings}')
        result = run(command, tmp_path, "--settings", office, "--out", tmp_path / "out", "--format", formats)
        path = tmp_path / f"out/{command}.html"
        return result, page_of(path) if path.exists() else None

    return document
