"""Citations from a BibTeX file, in the department's style and in one list with ours."""

import pytest

from tests.helpers import words

WORKS = r"""
% Exported by someone@example.org
@string{dept = "Department of Examples"}
@techreport{a19, author = {Alder, Ann R.}, year = 2019, title = {Goals: 90% of $S_{MSY}$ & more}, institution = dept,
  type = {Manuscript}, number = {19-05}, address = {Anchorage}}
@article{A20, author = {Ann R. Alder}, date = {2020-03}, title = {Is \emph{O. keta} <script> well?},
  journaltitle = {Fish}, volume = 3, number = 2, pages = {10--20}, doi = {10.1/a\_b}}
@incollection{two, author = {M{\"u}ller, JH and Jones, E. L., III}, year = 1999, title = {A chapter}, pages = {1-9},
  editor = {Birch, B. and Cedar, C.}, booktitle = {A book}, publisher = {Press}, address = {Juneau}}
@book{org, author = {{DOE (Department of Examples)}}, year = 2001, title = {A manual}, edition = 2, publisher = {Press}}
@mastersthesis{thesis, author = {van der Elm, Jan-Erik}, year = 2005, title = {Eggs}, school = {A University}}
@techreport{same, author = {Clark, R. A. and others}, year = 2014, title = {An Evaluation of the Percentile Approach
  for Establishing Sustainable Escapement Goals in Lieu of Stock Productivity Information}}
@article{other, author = {Clark, R. A. and Aspen, A. and Birch, B.}, year = 2014, title = {Another}, journal = {Fish}}
@misc{untitled, author = {Alder, A.}, year = 2000}
"""


@pytest.fixture
def cited(written, write):
    def document(markdown, works=WORKS, **options):
        write("works.bib", works)
        return written(markdown, 'bibliography = "works.bib"', **options)

    return document


def references(page):
    return list(map(words, page.xpath("//div[@class='references']/p")))


@pytest.mark.parametrize(
    ("markdown", "text"),
    [
        ("[@a19]", "(Alder 2019)"),
        ("[@a19; @a20; @two]", "(Alder 2019, 2020; Müller and Jones 1999)"),
        ("[see @org, p. 4]", "(see DOE 2001, p. 4)"),
        ("[@org, @thesis]", "(DOE 2001; van der Elm 2005)"),
        ("As @two found, and Alder [-@a19].", "As Müller and Jones (1999) found, and Alder (2019)."),
        ("[@ricker; Table 3 there]", "(Ricker 1975; Table 3 there)"),
        (r"staff@example.org and \@adfg", "staff@example.org and @adfg"),
    ],
)
def test_forms_of_citation(cited, markdown, text):
    assert f"Discussion {text}" in words(cited(markdown)[1])


def test_entries_are_worded_and_ordered_as_the_departments_are(cited):
    _, page = cited("[@two; @thesis; @org; @a20; @a19]", command="memo")
    assert references(page) == [
        "Alder, A. R. 2019. Goals: 90% of SMSY & more. Department of Examples, Manuscript No. 19-05, Anchorage.",
        "Alder, A. R. 2020. Is O. keta <script> well? Fish 3(2):10–20. https://doi.org/10.1/a_b",
        "DOE (Department of Examples). 2001. A manual, 2nd edition. Press.",
        "Müller, J. H., and E. L. Jones III. 1999. A chapter. Pages 1–9 [in] B. Birch and C. Cedar, editors. A book. "
        "Press, Juneau.",
        "van der Elm, J.-E. 2005. Eggs. Master’s thesis, A University.",
    ]
    assert page.xpath("//div[@class='references']/p[2]/i/text()") == ["O. keta"]


def test_a_work_that_we_cite_too_is_listed_once_and_namesakes_get_letters(cited):
    _, page = cited("[@same] and [@other]")
    assert [entry.partition(" 2014")[2][:10] for entry in references(page) if entry.startswith("Clark")] == [
        "a. Another",
        "b. An eval",
    ]
    assert "(Clark et al. 2014b) and (Clark et al. 2014a)" in words(page)
    assert "percentile approach (Clark et al. 2014b)" in words(page)


def test_a_stock_may_bring_its_own_bibliography(written, write):
    write("own.bib", WORKS)
    write("why.md", "Because [@a19].")
    _, page = written(stock='[prose]\nrationale = "why.md"\nbibliography = "own.bib"', command="memo")
    assert "Because (Alder 2019)." in words(page) and len(references(page)) == 1


@pytest.mark.parametrize(
    ("markdown", "works", "message"),
    [
        ("Fine.\n\nSo [@a91].", WORKS, "prose.md, line 3: no bibliography has the key @a91."),
        ("So @thesys says.", WORKS, 'Did you mean "thesis"?'),
        ("[@untitled]", WORKS, 'works.bib, line 15: the entry "untitled" has no title'),
        ("", "@book{a, title={x}\n@book{b, title={y}}", "works.bib, line 2: this is not valid BibTeX"),
        ("", "@book{a, title={x}}\n\n@book{a, title={y}}", "works.bib, line 3: repeated bibliography entry"),
        ("", "TY  - JOUR", "there is no BibTeX entry here"),
    ],
)
def test_mistakes_are_refused_with_their_lines(cited, markdown, works, message):
    result, _ = cited(markdown, works)
    assert (result.status, message in result.errors) == (2, True), result.errors
