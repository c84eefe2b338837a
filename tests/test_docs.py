"""The manual's commands and files are run, and its lists of keys are complete."""

import json
import re
import shlex
import subprocess
import sys
import tomllib
import zipfile

import jsonschema
import pytest
from pydantic import BaseModel

import escgoal
from escgoal.spec import analyses, goals, keys, prose, review_file, settings, stock
from studies import schemas, warning_examples
from studies.keys import page as list_of_keys
from studies.pages import ROOT
from studies.reference import reference

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(\w+)\n(.*?)```", re.DOTALL)


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("```(sh|python|toml)", page.read_text(encoding="utf-8"))],
    ids=lambda p: p.name,
)
def test_what_the_docs_show_runs(page, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    escgoal.copy_examples("stocks")
    for name, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        assert name or language != "toml"
        if name:
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, {})
        elif language == "sh":
            for line in text.splitlines():
                if line.startswith("cd "):
                    monkeypatch.chdir(line.removeprefix("cd "))
                    continue
                result = run(*shlex.split(line)[1:])
                assert result.status == 0, (line, result.errors)


def test_links_lead_somewhere():
    links = [
        (page, target)
        for page in PAGES
        for target in re.findall(
            r'(?:\]\(|src=")(?!https?:|map\.png|catch\.csv)([^)"#]+)', page.read_text(encoding="utf-8")
        )
    ]
    assert links
    assert [(page.name, target) for page, target in links if not (page.parent / target).exists()] == []


def test_every_key_is_documented():
    def names(*modules):
        models = [
            value
            for module in modules
            for value in vars(module).values()
            if isinstance(value, type) and issubclass(value, BaseModel)
        ]
        return {field.alias or name for model in models for name, field in model.model_fields.items()}

    def words_in(*pages):
        return {word for page in pages for word in re.findall(r"\w+", text_of(page))}

    assert names(stock, analyses, goals, keys) - words_in("stock-file.md", "review.md", "prose.md") == set()
    assert names(review_file) - words_in("review.md") == set()
    assert names(prose) - words_in("prose.md") == set()
    assert names(settings) - words_in("documents.md", "review.md", "prose.md") - {"format"} == set()


def test_the_command_reference_is_current():
    def options(text):
        return re.findall(r"^### \w+|^  --[\w-]+", text, re.MULTILINE)

    assert options(reference()) == options(text_of("commands.md"))
    assert "list[Path]" not in reference()


def test_the_list_of_keys_is_current():
    assert list_of_keys() in text_of("keys.md")


def test_the_page_of_warnings_is_current(tmp_path):
    assert warning_examples.page(tmp_path) in text_of("warnings.md")


def test_the_schemas_are_current_and_take_our_own_files_but_no_misspelt_key():
    texts = schemas.schemas()
    assert texts == {name: (schemas.FOLDER / name).read_text(encoding="utf-8") for name in texts}
    review, stock_file = (json.loads(text) for text in texts.values())
    for path in (*(ROOT / "escgoal/examples").rglob("*.toml"), *(ROOT / "tests/stored").rglob("*.toml")):
        own = json.loads(json.dumps(tomllib.loads(path.read_text(encoding="utf-8")), default=str))
        jsonschema.validate(own, review if path.name == "escgoal.toml" else stock_file)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"table": [{"file": "a.csv", "model": {"curv": "ricker"}}]}, review)


def test_the_wheel_holds_the_templates_and_examples(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
        capture_output=True,
    )
    wanted = {
        path.relative_to(ROOT).as_posix() for path in (ROOT / "escgoal").rglob("*.*") if "__pycache__" not in path.parts
    }
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert wanted <= set(wheel.namelist())
