"""Reading a document back, and what must hold of every one."""

import json
import re
import subprocess
import sys
import zipfile

import openxml_audit
import pypdfium2

from tests.helpers import words

_FAULTS = re.compile(
    r"\b(nan|inf|Undefined)\b|\bNone\b(?! stated| applies)|[a-zA-Z]_[a-z]|[{}]|\w [.,;]|\.\.|,[.,]|\(\s|\s\)|\(\)"
    r"|(?<![\d,.–])(?<!of )\b(1|[Oo]ne) (years|broods|stocks|goals)|\b(\w+) \4\b(?<=[a-z])|&\w+;"
)


def unclean_prose(page):
    blocks = "self::p or self::li or self::caption or self::figcaption or self::td or self::th"
    texts = map(words, page.xpath(f"//main//*[{blocks}][not(ancestor::*[@data-explorer or @class='command small'])]"))
    return [text for text in texts if _FAULTS.search(text)] + [
        "an empty paragraph" for element in page.xpath("//main//p[not(img)] | //main//li") if not words(element)
    ]


def uncited(page):
    """The tables and figures that appear before any reference to them."""
    cited, found = set(), []
    for element in page.xpath("//a[@class='ref'] | //*[starts-with(@id, 'table-') or (self::figure and @id)]"):
        if element.tag == "a":
            cited.add(element.get("href")[1:])
        elif element.get("id") not in cited:
            found.append(element.get("id"))
    return found


def rows_of(page, key):
    """A table's rows as lists of text, with note letters in brackets and a count in grey between asterisks."""

    def text(cell):
        letters = "".join(f"[{words(note)}]" for note in cell.xpath(".//sup[@class='note']"))
        shown = " ".join("".join(cell.xpath(".//text()[not(ancestor::sup or ancestor::svg)]")).split()) + letters
        return f"*{shown}*" if "below" in cell.get("class", "") else shown

    return [[text(cell) for cell in row] for row in page.get_element_by_id(f"table-{key}").xpath(".//tbody/tr")]


def notes_of(page, key):
    return [words(note) for note in page.get_element_by_id(f"table-{key}").xpath(".//div[@class='notes']/p")]


def sections_of(page):
    return {words(section[0]): section for section in page.xpath("//section[@class='stock']")}


def empty_shares(path):
    """For each page of a PDF, the share of the space between its margins that is blank at the foot."""
    shares = []
    with pypdfium2.PdfDocument(path) as pdf:
        for page in pdf:
            inside = page.render(scale=0.5, grayscale=True).to_numpy()[36:-36]
            shares.append(1 - (inside.min(axis=1).ravel() < 200).nonzero()[0].max() / len(inside))
    return shares


def half_empty_pages(path):
    """The numbers of those that end no part: the front matter, the contents, the text, or pages of one orientation."""
    with pypdfium2.PdfDocument(path) as pdf:
        pages = [(page.get_size(), page.get_textpage().get_text_bounded(top=730)) for page in pdf]
    abstract = next((i for i, (_, text) in enumerate(pages) if text.startswith("ABSTRACT")), 0)
    appendices = next((i for i, (_, text) in enumerate(pages) if i > abstract and text.startswith("APPENDIX")), None)
    return [
        number
        for number, empty in enumerate(empty_shares(path)[:-1], 1)
        if empty > 1 / 2 and number > abstract and number != appendices and pages[number][0] == pages[number - 1][0]
    ]


def tag_faults(*paths):
    """The rules of PDF/UA that an independent checker finds broken."""
    command = [sys.executable, "-c", "from outloud.cli import main; main()", *paths, "--json", "-", "--quiet"]
    printed = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    results = json.JSONDecoder().raw_decode(printed[printed.index("{") :])[0]["results"]
    assert len(results) == len(paths)
    # These judge how alt text reads and the order in which ink is laid, and are not rules of PDF/UA.
    return {each["rule"] for result in results for each in result["findings"]} - {"FIG-012", "ORD-001"}


def office_faults(path):
    """Against the Open XML schemas, and for word joiners, which Office can draw as boxes."""
    with zipfile.ZipFile(path) as archive:
        joined = [
            name for name in archive.namelist() if name.endswith(".xml") and "\u2060".encode() in archive.read(name)
        ]
    return [*map(str, openxml_audit.OpenXmlValidator().validate(path).errors), *joined]
