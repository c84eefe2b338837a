import json
import re

import lxml.html
import numpy as np
import pypdfium2

import escgoal
from studies import simulate

COUNTS = "year,escapement\n" + "".join(
    f"{2000 + i},{n}\n" for i, n in enumerate([90, 100, 150, 200, 201, 60, 120, 80, 300, 110])
)


def one(path, **overrides):
    (stock,) = escgoal.load(path, overrides={key.replace("__", "."): value for key, value in overrides.items()})
    return stock


def simulated_pairs(path, truth=None, years=30, seed=1, **options):
    rng = np.random.default_rng(seed)
    return simulate.brood_table(path, simulate.population(truth or simulate.Truth(), years, rng, **options), rng)


def results_in(folder):
    def refuse(constant):
        raise AssertionError(f"{constant} is not strict JSON")

    return {
        path.parent.name: json.loads(path.read_bytes(), parse_constant=refuse) for path in folder.glob("*/results.json")
    }


def page_of(path):
    return lxml.html.fromstring(path.read_text(encoding="utf-8"))


def words(element):
    """What a reader sees, without scripts and charts."""
    texts = element.xpath(".//text()[not(ancestor::script or ancestor::style or ancestor::svg)]")
    return re.sub(r"\s+", " ", "".join(texts)).strip()


def pdf_pages(path):
    with pypdfium2.PdfDocument(path) as pdf:
        return [page.get_textpage().get_text_bounded().replace("\r", "") for page in pdf]
