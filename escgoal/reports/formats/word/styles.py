"""The department's paragraph styles."""

from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.enum.text import WD_TAB_ALIGNMENT as Tab
from docx.enum.text import WD_TAB_LEADER as Leader
from docx.shared import Inches, Pt, RGBColor

from escgoal.reports.formats.word.xml import element

_FONT = "Times New Roman"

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
    "Series": (16, True, Align.LEFT, 0, 6),
    "Cover Date": (10, True, Align.RIGHT, 220, 4),
    "Cover Issuer": (10, True, Align.LEFT, 0, 12),
    "Heading 4": (12, True, Align.LEFT, 6, 2),
    "Footnote Text": (9, False, Align.LEFT, 0, 2),
    "Block Text": (12, False, Align.JUSTIFY, 0, 6),
    # Word builds tables of contents in the styles of these names.
    "toc 1": (10, False, Align.LEFT, 5, 2),
    "toc 2": (10, False, Align.LEFT, 0, 2),
    "toc 3": (10, False, Align.LEFT, 0, 2),
    "table of figures": (10, False, Align.LEFT, 0, 2),
}
# A memo is read at a sitting, and has lighter headings and smaller type than a report.
_MEMO_STYLES: dict[str, tuple[float, bool, Any, int, int]] = {
    "Body Text": (11, False, Align.JUSTIFY, 3, 3),
    "First Paragraph": (11, False, Align.JUSTIFY, 3, 3),
    "Compact": (11, False, Align.LEFT, 0, 2),
    "Heading 1": (14, True, Align.LEFT, 10, 3),
    "Heading 2": (11.5, True, Align.LEFT, 6, 0),
    "Heading 3": (11, True, Align.LEFT, 5, 0),
    "Heading 4": (11, False, Align.LEFT, 5, 0),
    "Block Text": (11, False, Align.JUSTIFY, 3, 3),
    "Caption": (10, False, Align.LEFT, 4, 4),
}


def define_styles(document: Any, *, is_memo: bool) -> dict[str, Any]:
    rules = _STYLES | _MEMO_STYLES if is_memo else _STYLES
    styles = {name: _style(document, name, *rule) for name, rule in rules.items()}
    _refine(styles)
    styles["Heading 1"].font.all_caps = styles["Heading 2"].font.small_caps = not is_memo
    styles["Heading 3"].font.italic, styles["Heading 4"].font.italic = is_memo, True
    for style in (style for style in document.styles if style.name == "Hyperlink"):
        style.font.color.rgb = RGBColor(0, 0, 0)
    return styles


def _style(document: Any, name: str, size: float, bold: bool, alignment: Any, before: int, after: int) -> Any:
    style = next((style for style in document.styles if style.name.casefold() == name.casefold()), None)
    style = style or document.styles.add_style(name, 1, builtin=name.islower())
    for fonts in style.element.xpath("w:rPr/w:rFonts"):
        fonts.getparent().remove(fonts)
    font, layout = style.font, style.paragraph_format
    font.name, font.size, font.bold, font.italic, font.color.rgb = _FONT, Pt(size), bold, False, RGBColor(0, 0, 0)
    layout.alignment, layout.space_before, layout.space_after = alignment, Pt(before), Pt(after)
    return style


def _refine(styles: dict[str, Any]) -> None:
    layouts = {name: style.paragraph_format for name, style in styles.items()}
    layouts["Caption"].first_line_indent = layouts["toc 2"].left_indent = Inches(0.2)
    layouts["toc 3"].left_indent = Inches(0.4)
    layouts["Cover Issuer"].tab_stops.add_tab_stop(Inches(6.5), Tab.RIGHT)
    layouts["Banner"].keep_with_next = True
    for name, indent in (("Route", 0.95), ("Subject", 0.95), ("Route Detail", 0.85)):
        layouts[name].left_indent, layouts[name].first_line_indent = Inches(indent), Inches(-indent)
    for name, kind in (("Subject", "single"), ("Series", "double"), ("Cover Date", "double")):
        _rule_beneath(styles[name], kind)
    layouts["Reference"].left_indent, layouts["Reference"].first_line_indent = Inches(0.2), Inches(-0.2)
    layouts["Equation"].tab_stops.add_tab_stop(Inches(3.25), Tab.CENTER)
    layouts["Equation"].tab_stops.add_tab_stop(Inches(6.5), Tab.RIGHT)
    for name in ("toc 1", "toc 2", "toc 3", "table of figures"):
        layouts[name].tab_stops.add_tab_stop(Inches(6.5), Tab.RIGHT, Leader.DOTS)


def _rule_beneath(style: Any, kind: str) -> None:
    style.element.get_or_add_pPr().insert_element_before(border := element("pBdr"), "w:spacing")
    border.append(element("bottom", val=kind, sz=8, space=4, color="000000"))
