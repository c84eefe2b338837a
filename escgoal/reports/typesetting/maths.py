"""LaTeX as each medium needs it: plain HTML where that will do, else SVG, or MathML for Word."""

import base64
import functools
import html
import json
import re
from xml.etree.ElementTree import Element, tostring

from markupsafe import Markup, escape

from escgoal.analyses.running import cache

_LEAVES = ("mi", "mn", "mo", "mtext", "mspace")
_SCRIPTS = {"msub": ("sub",), "msup": ("sup",), "msubsup": ("sub", "sup")}
_SPOKEN = {
    "mfrac": "the fraction {} over {},", "msub": "{} sub {}", "msup": "{} to the power {},",
    "msubsup": "{} from {} to {},", "munderover": "{} from {} to {},", "msqrt": "the square root of {},",
}  # fmt: skip
_SPACED = set("=<>≤≥≈≠×±+−\u223c")
_KEPT_ATTRIBUTES = {
    "xmlns", "display", "mathvariant", "stretchy", "fence", "form", "accent", "width", "columnalign", "linethickness",
    "minsize", "maxsize", "displaystyle", "scriptlevel", "movablelimits", "notation",
}  # fmt: skip
_LONGEST = 2_000


@functools.cache
def _tree(latex: str) -> Element:
    """Raises ValueError, with the reason, for what cannot be typeset."""
    from latex2mathml.converter import convert_to_element

    unescaped = re.sub(r"\\.", "", latex)
    if len(latex) > _LONGEST or unescaped.count("{") != unescaped.count("}"):
        raise ValueError("it is too long" if len(latex) > _LONGEST else "its braces do not pair off")
    if "%" in unescaped:
        raise ValueError(r"a percent sign must be written \%")
    try:
        tree = convert_to_element(latex)
    except Exception:  # The converter's errors share no base class, and have no message.
        raise ValueError("it is not complete LaTeX") from None
    for element in tree.iter():
        if element.tag == "mi" and (element.text or "").startswith("\\"):
            raise ValueError(f"{element.text} is not a known command")
        element.text = element.text and html.unescape(element.text)
        element.attrib = {name: value for name, value in element.attrib.items() if name in _KEPT_ATTRIBUTES}
    return tree


def mathml(latex: str) -> Markup:
    return Markup(tostring(_tree(latex), encoding="unicode"))


@functools.cache
def _drawn(latex: str, size: int, *, inline: bool) -> tuple[str, float]:
    """An SVG's URI, and how far it hangs below the line of text, in pixels."""
    name = cache.digest(
        cache.code_version("reports/typesetting/maths.py"), cache.installed_version("ziamath"), latex, size, inline
    )
    svg, depth = json.loads(cache.remembered(f"drawings/{name}", lambda: _typeset(latex, size, inline=inline)))
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}", depth


def _typeset(latex: str, size: int, *, inline: bool) -> bytes:
    import ziamath

    ziamath.config.svg2 = False
    ziamath.config.precision = 2
    markup = str(mathml(latex))
    try:
        drawing = ziamath.Math(markup if inline else markup.replace('display="inline"', 'display="block"', 1), size)
        return json.dumps([drawing.svg(), -drawing.getyofst()]).encode()
    except Exception:  # As above.
        raise ValueError("it cannot be drawn") from None


def equation_uri(latex: str) -> str:
    return _drawn(latex, 16, inline=False)[0]


def inline_maths(latex: str, *, for_word: bool) -> Markup:
    """Letters with their subscripts stay text, so that they take the size and weight of the words around them."""
    tree = _tree(latex)
    if all(element.tag in ("math", "mrow", *_LEAVES, *_SCRIPTS) for element in tree.iter()):
        return _as_html(tree)
    if for_word:
        return mathml(latex)
    uri, depth = _drawn(latex, 15, inline=True)
    return Markup('<img src="{}" alt="{}" style="vertical-align:{:.1f}px">').format(uri, spoken(latex), -depth - 1)


def spoken(latex: str) -> str:
    """In words, for a reader who cannot see it."""

    def said(element: Element) -> str:
        parts = list(map(said, element))
        if element.tag in _SPOKEN and len(parts) == _SPOKEN[element.tag].count("{}"):
            return _SPOKEN[element.tag].format(*parts)
        is_name = all(child.tag == "mi" and len(child.text or "") == 1 for child in element)
        return (element.text or "") + ("" if is_name else " ").join(parts)

    return " ".join(said(_tree(latex)).split())


def _as_html(element: Element, *, upright: bool = False, in_script: bool = False) -> Markup:
    text = element.text or ""
    if element.tag == "mi" and len(text) == 1 and text.isalpha():
        is_upright = upright or element.get("mathvariant") == "normal"
        return escape(text) if is_upright else Markup("<i>{}</i>").format(text)
    if element.tag == "mspace":
        return escape(" ")
    if element.tag in _LEAVES:
        return escape(f" {text} " if text in _SPACED and not in_script else text)
    if element.tag not in _SCRIPTS:
        parts = [_as_html(child, upright=upright, in_script=in_script) for child in element]
        # A sign that follows no term belongs to the next, and takes no spaces.
        return Markup(re.sub(r"(^|(?:[(=≤≥≈]|&[lg]t;)\s?) ([−+]) ", r"\1\2", "".join(parts)))
    base, *scripts = element
    written = _as_html(base, upright=upright, in_script=in_script)
    for tag, script in zip(_SCRIPTS[element.tag], scripts, strict=False):
        # The department sets a name such as MSY upright, and an index such as t in italics.
        is_name = len(script) > 1 and all(child.tag == "mi" for child in script)
        written += Markup("<{0}>{1}</{0}>").format(tag, _as_html(script, upright=is_name, in_script=True))
    return written
