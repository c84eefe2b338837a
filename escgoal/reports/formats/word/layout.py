"""The department's page format, applied to the document that pandoc made.

Templates mark where a section begins with a paragraph in the style Section, whose text says what kind it is.
"""

from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.oxml.ns import qn
from docx.table import Table

from escgoal.reports.formats.word.fields import Fields
from escgoal.reports.formats.word.styles import define_styles
from escgoal.reports.formats.word.tables import lay_out_table
from escgoal.reports.formats.word.xml import add_field, element, run_of
from escgoal.reports.typesetting.spacing import LANDSCAPE_WIDTH, UPRIGHT_WIDTH

_TWIPS = 1440
_PANDOC_PAGE_WIDTH = 420

_AFTER_COMPATIBILITY = ("w:docVars", "w:rsids", "m:mathPr", "w:themeFontLang", "w:clrSchemeMapping")
_RENAMED = {"Table Caption": "Caption", "Image Caption": "Caption", "Captioned Figure": "Figure"}
_ENTRIES = {"Contents": "toc 1", "Subcontents": "toc 2", "Minor Contents": "toc 3", "Listed": "table of figures"}


def lay_out(document: Any, *, numbered_lines: bool, header: str, is_memo: bool) -> None:
    styles, fields = define_styles(document, is_memo=is_memo), Fields()
    _bookmarks_into_paragraphs(document.element.body)
    names = {style.style_id: style.name for style in document.styles}
    markers, contents = [], []
    for paragraph in document.paragraphs:
        name = names.get(paragraph._p.style, "")
        if name in _RENAMED:
            paragraph._p.style = styles[_RENAMED[name]].style_id
            paragraph.paragraph_format.keep_with_next = name != "Image Caption"
            fields.number_caption(paragraph)
        elif name == "Note":
            following = paragraph._p.getnext()
            paragraph.paragraph_format.keep_with_next = (
                following.tag == qn("w:p") and following.style == paragraph._p.style
            )
        elif name == "Section":
            markers.append(paragraph)
        elif name == "Equation":
            fields.number_equation(paragraph)
            paragraph._p.pPr.addnext(run_of("\t"))
        elif name == "Cover Issuer" and paragraph.runs:
            for run in paragraph.runs:
                run.text = run.text.replace("\n", "\t")
        elif name in _ENTRIES and paragraph._p.find(qn("w:hyperlink")) is not None:
            paragraph._p.style = styles[_ENTRIES[name]].style_id
            contents.append(paragraph)
    fields.list_contents(contents)
    fields.refer(document, contents)
    labelled = {styles[name].style_id for name in ("Route", "Route Detail", "Subject")}
    for paragraph in (each for each in document.element.body.iter(qn("w:p")) if each.style in labelled):
        _tab_after_label(paragraph)
    _widen_figures(document)
    _tables(document, markers, styles["Table Text"])
    _sections(document, markers, numbered_lines, header)
    _conform(document)
    if contents:
        document.settings.element.insert_element_before(
            element("updateFields", val="true"), "w:footnotePr", "w:compat", "w:rsids"
        )


def _conform(document: Any) -> None:
    """Mends what pandoc writes against the standard, and keeps Word out of its compatibility mode."""
    known = {style.style_id for style in document.styles}
    for base in document.styles.element.xpath("w:style/w:basedOn"):
        if base.get(qn("w:val")) not in known:
            base.getparent().remove(base)
    for style in document.element.xpath("//m:rPr[m:nor]/m:sty"):
        style.getparent().remove(style)
    document.settings.element.insert_element_before(compatibility := element("compat"), *_AFTER_COMPATIBILITY)
    compatibility.append(
        element("compatSetting", name="compatibilityMode", uri="http://schemas.microsoft.com/office/word", val=15)
    )


def _bookmarks_into_paragraphs(body: Any) -> None:
    """Pandoc puts a heading's bookmark between paragraphs, where LibreOffice loses it if a table comes before."""
    ends = {end.get(qn("w:id")): end for end in body.findall(qn("w:bookmarkEnd"))}
    for start in body.findall(qn("w:bookmarkStart")):
        if (paragraph := next(start.itersiblings(qn("w:p")), None)) is not None:
            paragraph.extend([start, ends[start.get(qn("w:id"))]])


def _tab_after_label(paragraph: Any) -> None:
    """In the memo's heading, so that the names line up."""
    gap = next((run for run in paragraph.r_lst if run.text == " "), None)
    if gap is not None:
        gap.text = "\t"


def _widen_figures(document: Any) -> None:
    """Pandoc shrinks a picture to the width of its own narrower page."""
    for shape in document.inline_shapes:
        if abs(shape.width.pt - _PANDOC_PAGE_WIDTH) < 1 and shape.height < shape.width:
            scale = (UPRIGHT_WIDTH - 12) / shape.width.pt
            shape.width, shape.height = round(shape.width * scale), round(shape.height * scale)


def _tables(document: Any, markers: list[Any], text_style: Any) -> None:
    kinds, width = {marker._p: marker.text for marker in markers}, UPRIGHT_WIDTH
    for block in document.element.body:
        if block in kinds:
            width = LANDSCAPE_WIDTH if "landscape" in kinds[block] else UPRIGHT_WIDTH
        elif block.tag == qn("w:tbl"):
            lay_out_table(Table(block, document), text_style, width)


def _sections(document: Any, markers: list[Any], numbered_lines: bool, header: str) -> None:
    """Word keeps a section's properties at its end, so each marker closes the section before it."""
    kinds = [["plain"]]
    for marker, following in zip(markers, [*markers[1:], None], strict=False):
        kind, opens = marker.text.split(), marker is markers[0]
        after = marker._p.getnext()
        while after.tag.endswith(("bookmarkStart", "bookmarkEnd")):
            after = after.getnext()
        empty = after.tag == qn("w:sectPr") or (following is not None and after is following._p)
        if opens or empty:
            marker._p.getparent().remove(marker._p)
            kinds[-1] = kind if opens else kinds[-1]
            continue
        marker.text, marker.style = "", document.styles["Table Text"]
        marker._p.get_or_add_pPr().append(element("sectPr"))
        kinds.append(kind)
    for section, kind in zip(document.sections, kinds, strict=True):
        properties = section._sectPr
        properties.clear()
        wide = "landscape" in kind
        size = (
            {"w": 11 * _TWIPS, "h": int(8.5 * _TWIPS), "orient": "landscape"}
            if wide
            else {"w": int(8.5 * _TWIPS), "h": 11 * _TWIPS}
        )
        properties.append(element("pgSz", **size))
        properties.append(
            element(
                "pgMar", **dict.fromkeys(("top", "right", "bottom", "left"), _TWIPS), header=720, footer=720, gutter=0
            )
        )
        if numbered_lines and "plain" not in kind:
            properties.append(element("lnNumType", countBy=1, restart="continuous"))
        numbering = {"fmt": "lowerRoman" if "roman" in kind else "decimal"} | (
            {"start": 1} if "restart" in kind else {}
        )
        properties.append(element("pgNumType", **numbering))
        for margin, text in ((section.header, header), (section.footer, "")):
            margin.is_linked_to_previous = False
            margin.paragraphs[0].text, margin.paragraphs[0].alignment = text, Align.CENTER
            margin.paragraphs[0].style = document.styles["Normal"]
        if "plain" not in kind:
            add_field(section.footer.paragraphs[0], "PAGE")
