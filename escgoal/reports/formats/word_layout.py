"""The department's page format, applied to the document that pandoc made.

Templates mark where a section begins with a paragraph in the style Section, whose text says what kind it is.
"""

from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.enum.text import WD_TAB_ALIGNMENT as Tab
from docx.enum.text import WD_TAB_LEADER as Leader
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

_FONT = "Times New Roman"
_BELOW = "▼"
_TWIPS = 1440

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
    "Caption": (11, False, Align.JUSTIFY, 8, 6),
    "Table Text": (9, False, None, 1, 1),
    "Note": (9, False, Align.LEFT, 2, 4),
    "Small": (10, False, Align.JUSTIFY, 0, 6),
    "Imprint": (10, False, Align.LEFT, 12, 6),
    "Reference": (10, False, Align.LEFT, 0, 6),
    "Centered": (12, False, Align.CENTER, 6, 12),
    "Banner": (14, True, Align.CENTER, 6, 6),
    "Display": (14, True, Align.LEFT, 6, 12),
    "Route": (12, False, Align.LEFT, 0, 3),
    "Notice": (11, False, Align.LEFT, 6, 8),
    "Equation": (12, False, Align.LEFT, 3, 9),
    "Figure": (12, False, Align.CENTER, 6, 0),
    "Contents": (10, False, Align.LEFT, 0, 3),
    "Subcontents": (10, False, Align.LEFT, 0, 3),
}
_RENAMED = {"Table Caption": "Caption", "Image Caption": "Caption", "Captioned Figure": "Figure"}


def _element(tag: str, **attributes: object) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})


def lay_out(document: Any, *, numbered_lines: bool, header: str) -> None:
    styles = {name: _style(document, name, *rule) for name, rule in _STYLES.items()}
    _refine(styles)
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
        elif name == "Section":
            markers.append(paragraph)
        elif name == "Equation":
            paragraph._p.pPr.addnext(paragraph.add_run("\t")._r)
            paragraph.runs[-1].text = f"\t{paragraph.runs[-1].text.strip()}"
        elif name.endswith("ontents") and (links := paragraph._p.findall(qn("w:hyperlink"))):
            has_contents = True
            paragraph.add_run("\t")
            _field(paragraph, f"PAGEREF {links[0].get(qn('w:anchor'))} \\h")
    for table in document.tables:
        _table(table, styles["Table Text"])
    _sections(document, markers, numbered_lines, header)
    if has_contents:
        document.settings.element.insert_element_before(
            _element("updateFields", val="true"), "w:footnotePr", "w:compat", "w:rsids"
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
    styles["Heading 1"].font.all_caps = styles["Heading 2"].font.small_caps = True
    layouts = {name: style.paragraph_format for name, style in styles.items()}
    layouts["Caption"].first_line_indent = layouts["Subcontents"].left_indent = Inches(0.2)
    layouts["Banner"].keep_with_next = True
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


def _field(paragraph: Any, instruction: str) -> None:
    for part in ("begin", None, "separate", "end"):
        run = paragraph.add_run()._r
        run.append(_element("fldChar", fldCharType=part) if part else _element("instrText"))
        if not part:
            run[-1].text = instruction


def _table(table: Any, text_style: Any) -> None:
    """Rules at the top, under the header and at the foot. Columns take widths in step with what they hold."""
    rows = list(table.rows)
    head = sum(bool(row._tr.xpath("w:trPr/w:tblHeader")) for row in rows)
    needs = [3.0] * len(table.columns)
    for r, row in enumerate(rows):
        row._tr.get_or_add_trPr().insert(0, _element("cantSplit"))
        for c, cell in enumerate(row.cells):
            text = cell.text
            longest = max(map(len, text.replace("–", "– ").split()), default=0)
            if cell.grid_span == 1:
                needs[c] = max(
                    needs[c],
                    longest + 1,
                    min(len(text), 45) * (0.25 if r < head else 0.6),
                    14 * bool(cell._tc.xpath(".//w:drawing")),
                )
            properties = cell._tc.get_or_add_tcPr()
            edges = ["top"] * (r == 0) + ["bottom"] * (r in (head - 1, len(rows) - 1))
            if head and edges and properties.find(qn("w:tcBorders")) is None:
                properties.append(borders := _element("tcBorders"))
                borders.extend(_element(edge, val="single", sz=4, color="000000") for edge in edges)
            if _BELOW in text:
                properties.append(_element("shd", val="clear", color="auto", fill="D9D9D9"))
            for paragraph in cell.paragraphs if head else ():
                paragraph._p.style = text_style.style_id
                paragraph.paragraph_format.keep_with_next = r < head or (len(rows) < 20 and r < len(rows) - 1)
    properties = table._tbl.tblPr
    properties.replace(properties.find(qn("w:tblW")), _element("tblW", type="pct", w=5000))
    properties.insert_element_before(margins := _element("tblCellMar"), "w:tblLook", "w:tblCaption")
    margins.extend(_element(side, w=40, type="dxa") for side in ("left", "right"))
    for column, need in zip(table.columns, needs, strict=True):
        column.width = Inches(6.5 * need / sum(needs))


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
        marker._p.get_or_add_pPr().append(_element("sectPr"))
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
        properties.append(_element("pgSz", **size))
        properties.append(
            _element(
                "pgMar", **dict.fromkeys(("top", "right", "bottom", "left"), _TWIPS), header=720, footer=720, gutter=0
            )
        )
        if numbered_lines and "plain" not in kind:
            properties.append(_element("lnNumType", countBy=1, restart="continuous"))
        numbering = {"fmt": "lowerRoman" if "roman" in kind else "decimal"} | (
            {"start": 1} if "restart" in kind else {}
        )
        properties.append(_element("pgNumType", **numbering))
        for margin, text in ((section.header, header), (section.footer, "")):
            margin.is_linked_to_previous = False
            margin.paragraphs[0].text, margin.paragraphs[0].alignment = text, Align.CENTER
            margin.paragraphs[0].style = document.styles["Normal"]
        if "plain" not in kind:
            _field(section.footer.paragraphs[0], "PAGE")
