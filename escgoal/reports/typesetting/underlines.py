"""Letters with a line beneath, as in Tlingit and Haida names.

In most typefaces the line runs through the tail of a g and is lost, and ours has no underlined k. Such letters are set
in a small font that is made from ours, with the line moved clear.
"""

import base64
import io
import re
import unicodedata
from functools import cache
from typing import Any

from escgoal.reports.typesetting import fonts

_FAMILY = "Underlined Letters"
_LINES = "\u0331\u0332"
_TAILED = "gjpqyQ"
_COMPOSED = "ḆḇḎḏẖḴḵḺḻṈṉṞṟṮṯẔẕ"
_LETTER = re.compile(rf"<(style|title|svg|script)\b.*?</\1>|<[^>]*>|([A-Za-z][{_LINES}]|[{_COMPOSED}])", re.DOTALL)
# In thousandths of an em: the top of the line under a plain letter and under a tail, its thickness, and its margins.
_PLAIN_TOP, _TAILED_TOP, _THICKNESS, _INSET = -100, -262, 55, 45


def with_clear_underlines(html: str) -> str:
    if not re.search(f"[{_LINES}{_COMPOSED}]", html):
        return html
    marked = _LETTER.sub(lambda found: f'<span class="underlined">{found[2]}</span>' if found[2] else found[0], html)
    rules = f'{_face_rules()}.underlined{{font-family:"{_FAMILY}",{fonts.FAMILY},serif;line-height:0}}'
    return marked.replace("</style>", f"{rules}</style>", 1)


@cache
def _face_rules() -> str:
    return "".join(
        f'@font-face{{font-family:"{_FAMILY}";font-style:{style};font-weight:{weight};'
        f"src:url(data:font/ttf;base64,{base64.b64encode(_font(suffix)).decode()})}}"
        for suffix, (style, weight) in fonts.FACES.items()
    )


def _font(suffix: str) -> bytes:
    """Every letter in it is drawn with its line, and the combining line itself is blank."""
    from fontTools.fontBuilder import FontBuilder
    from fontTools.pens.recordingPen import DecomposingRecordingPen
    from fontTools.pens.ttGlyphPen import TTGlyphPen
    from fontTools.ttLib import TTFont

    source = TTFont(io.BytesIO(fonts.face(suffix)))
    outlines, names = source.getGlyphSet(), source.getBestCmap()
    # Two points with no area, since PDF readers leave a blank glyph out of the text that they copy or speak.
    speck = TTGlyphPen(None)
    for corner in (0, 10):
        _draw_box(speck, corner, corner, corner, corner)
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "line": speck.glyph()}
    metrics, codes = dict.fromkeys(glyphs, (0, 0)), dict.fromkeys(map(ord, _LINES), "line")
    for letter in (*map(chr, (*range(65, 91), *range(97, 123))), *_COMPOSED):
        base, name = unicodedata.normalize("NFD", letter)[0], f"uni{ord(letter):04X}"
        outline, drawing, pen = outlines[names[ord(base)]], DecomposingRecordingPen(outlines), TTGlyphPen(None)
        outline.draw(drawing)
        drawing.replay(pen)
        top = _TAILED_TOP if base in _TAILED else _PLAIN_TOP
        _draw_box(pen, _INSET, top - _THICKNESS, outline.width - _INSET, top)
        glyphs[name], codes[ord(letter)] = pen.glyph(), name
        metrics[name] = (outline.width, min(x for x, _ in glyphs[name].coordinates))
    builder = FontBuilder(source["head"].unitsPerEm)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap(codes)
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(metrics)
    builder.setupHorizontalHeader(ascent=source["hhea"].ascent, descent=source["hhea"].descent)
    builder.setupNameTable({"familyName": _FAMILY, "styleName": suffix or "Regular"})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    builder.updateHead(created=source["head"].created, modified=source["head"].modified)
    builder.font.recalcTimestamp = False
    builder.save(content := io.BytesIO())
    return content.getvalue()


def _draw_box(pen: Any, left: int, bottom: int, right: int, top: int) -> None:
    pen.moveTo((left, top))
    for corner in ((right, top), (right, bottom), (left, bottom)):
        pen.lineTo(corner)
    pen.closePath()
