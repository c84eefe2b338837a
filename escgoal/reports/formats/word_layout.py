"""The department's page format, applied to the document that pandoc made.

Templates mark where a section begins with a paragraph in the style Section, whose text says what kind it is.
"""

from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.enum.text import WD_TAB_ALIGNMENT as Tab
from docx.enum.text import WD_TAB_LEADER as Leader
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor
from docx.table import Table

from escgoal.reports.formats.word_tables import lay_out_table
from escgoal.reports.formats.word_xml import add_field, element
from escgoal.reports.typesetting import LANDSCAPE_WIDTH, UPRIGHT_WIDTH

_FONT = "Times New Roman"
_TWIPS = 1440
_PANDOC_PAGE_WIDTH = 420

# Size, bold, alignment, and points before and after.
_STYLES: dict[str, tuple[float, bool, Any, int, int]] = {
    "Normal": (12, False, None, 0, 0),
    "Body Text": (12, False, Align.JUSTIFY, 0, 6),
    "First Paragraph": (12, False, Align.JUSTIFY, 0, 6),
    "Compact": (12, False, Align.LEFT, 0, 3),
    "Title": (20, True, Align.LEFT, 18, 18),
    "Heading 1": (16, True, Align.CENTER, 12, 6),
    "Heading 2": (15, True, Align.LEFT, 10, 4),
    "Heading 3": (13, True, Align.LEFT, 8, 3),
    "Caption": (11, False, Align.LEFT, 6, 4),
    "Table Text": (9, False, Align.LEFT, 0, 0),
    "Note": (9, False, Align.LEFT, 1, 0),
    "Small": (10, False, Align.JUSTIFY, 0, 6),
    "Imprint": (10, False, Align.LEFT, 12, 6),
    "Reference": (10, False, Align.LEFT, 0, 6),
    "Centered": (12, False, Align.CENTER, 6, 12),
    "Banner": (14, True, Align.CENTER, 6, 6),
    "Display": (14, True, Align.LEFT, 6, 12),
    "Memorandum": (20, True, Align.LEFT, 0, 6),
    "Issuer": (10, False, Align.RIGHT, 0, 6),
    "Route": (11, False, Align.LEFT, 0, 2),
    "Route Detail": (11, False, Align.LEFT, 0, 2),
    "Subject": (11, False, Align.LEFT, 0, 6),
    "Notice": (10, False, Align.LEFT, 6, 8),
    "Equation": (12, False, Align.LEFT, 3, 9),
    "Figure": (12, False, Align.CENTER, 6, 0),
    "Contents": (10, False, Align.LEFT, 0, 3),
    "Subcontents": (10, False, Align.LEFT, 0, 3),
}
# A memo is read at a sitting, and has lighter headings and smaller type than a report.
_MEMO_STYLES: dict[str, tuple[float, bool, Any, int, int]] = {
    "Body Text": (11, False, Align.JUSTIFY, 3, 3),
    "First Paragraph": (11, False, Align.JUSTIFY, 3, 3),
    "Compact": (11, False, Align.LEFT, 0, 2),
    "Heading 1": (14, True, Align.LEFT, 10, 3),
    "Heading 2": (11.5, True, Align.LEFT, 6, 0),
    "Caption": (10, False, Align.LEFT, 4, 4),
}
_RENAMED = {"Table Caption": "Caption", "Image Caption": "Caption", "Captioned Figure": "Figure"}


def lay_out(document: Any, *, numbered_lines: bool, header: str, is_memo: bool) -> None:
    rules = _STYLES | _MEMO_STYLES if is_memo else _STYLES
    styles = {name: _style(document, name, *rule) for name, rule in rules.items()}
    _refine(styles)
    styles["Heading 1"].font.all_caps = styles["Heading 2"].font.small_caps = not is_memo
    for style in (style for style in document.styles if style.name == "Hyperlink"):
        style.font.color.rgb = RGBColor(0, 0, 0)
    _bookmarks_into_paragraphs(document.element.body)
    names = {style.style_id: style.name for style in document.styles}
    markers, has_contents = [], False
    for paragraph in document.paragraphs:
        name = names.get(paragraph._p.style, "")
        if name in _RENAMED:
            paragraph._p.style = styles[_RENAMED[name]].style_id
            paragraph.paragraph_format.keep_with_next = name != "Image Caption"
        elif name == "Note":
            following = paragraph._p.getnext()
            paragraph.paragraph_format.keep_with_next = (
                following.tag == qn("w:p") and following.style == paragraph._p.style
            )
        elif name == "Section":
            markers.append(paragraph)
        elif name == "Equation":
            paragraph._p.pPr.addnext(paragraph.add_run("\t")._r)
            paragraph.runs[-1].text = f"\t{paragraph.runs[-1].text.strip()}"
        elif name.endswith("ontents") and (links := paragraph._p.findall(qn("w:hyperlink"))):
            has_contents = True
            paragraph.add_run("\t")
            add_field(paragraph, f"PAGEREF {links[0].get(qn('w:anchor'))} \\h")
    labelled = {styles[name].style_id for name in ("Route", "Route Detail", "Subject")}
    for paragraph in (each for each in document.element.body.iter(qn("w:p")) if each.style in labelled):
        _tab_after_label(paragraph)
    _widen_figures(document)
    _tables(document, markers, styles["Table Text"])
    _sections(document, markers, numbered_lines, header)
    if has_contents:
        document.settings.element.insert_element_before(
            element("updateFields", val="true"), "w:footnotePr", "w:compat", "w:rsids"
        )


def _style(document: Any, name: str, size: float, bold: bool, alignment: Any, before: int, after: int) -> Any:
    style = next((style for style in document.styles if style.name == name), None) or document.styles.add_style(name, 1)
    for fonts in style.element.xpath("w:rPr/w:rFonts"):
        fonts.getparent().remove(fonts)
    font, layout = style.font, style.paragraph_format
    font.name, font.size, font.bold, font.italic, font.color.rgb = _FONT, Pt(size), bold, False, RGBColor(0, 0, 0)
    layout.alignment, layout.space_before, layout.space_after = alignment, Pt(before), Pt(after)
    return style


def _refine(styles: dict[str, Any]) -> None:
    layouts = {name: style.paragraph_format for name, style in styles.items()}
    layouts["Caption"].first_line_indent = layouts["Subcontents"].left_indent = Inches(0.2)
    layouts["Banner"].keep_with_next = True
    for name, indent in (("Route", 0.95), ("Subject", 0.95), ("Route Detail", 0.85)):
        layouts[name].left_indent, layouts[name].first_line_indent = Inches(indent), Inches(-indent)
    styles["Subject"].element.get_or_add_pPr().insert_element_before(rule := element("pBdr"), "w:spacing")
    rule.append(element("bottom", val="single", sz=8, space=4, color="000000"))
    layouts["Reference"].left_indent, layouts["Reference"].first_line_indent = Inches(0.2), Inches(-0.2)
    layouts["Equation"].tab_stops.add_tab_stop(Inches(3.25), Tab.CENTER)
    layouts["Equation"].tab_stops.add_tab_stop(Inches(6.5), Tab.RIGHT)
    for name in ("Contents", "Subcontents"):
        layouts[name].tab_stops.add_tab_stop(Inches(6.5), Tab.RIGHT, Leader.DOTS)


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
