"""What a column's header means, however it was typed."""

import datetime
import re
import unicodedata
from functools import lru_cache

from escgoal.data.stock.series import Age
from escgoal.data.tables.cells import text_of
from escgoal.data.tables.grid import Cell


def _set_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


_MONTHS = ["jan", "feb", "mar", "apr", "may"]
_SUPERSCRIPTS = re.compile(r"[*†‡ᵃ-ᶻªʰ-ʸ¹²³⁴-⁹]|\^\w|\[\w\]|\(\w\)")
_FILLER = _set_of(
    "total tot number numbers num no of fish estimated estimate estimates est annual adult adults obs observed salmon "
    "chinook king sockeye chum coho pink in the thousands thousand millions million x 1000 000 000s 1000s k"
)
_DERIVED = _set_of(
    "goal lower upper lb ub lci uci ci per rate ratio cv se sd var log ln pct percent prev previous lag yield method "
    "type date year yr share proportion prop female females male males id flag note notes"
)

_FISHERIES = _set_of(
    "commercial comm sport recreational subsistence personal use educational troll gillnet drift set net seine purse "
    "fishery"
)

# The exact names of each role, and the words that make any header a candidate for it.
_NAMES = {
    "year": "year years yr broodyear broodyr brood by runyear returnyear calendaryear cy season spawnyear spawningyear "
    "escapementyear broodyearbryr",
    "escapement": "s e",
    "recruits": "r",
    "run": "n",
    "harvest": "h c hbelow habove",
    "rate": "harvestrate exploitationrate exploitation u er hr",
    "sample_size": "efn ess neff effn samplesize effectivesamplesize naged",
    "stock": "stock stockname system population river stream name location",
    "species": "species spp sp speciesname",
    "area": "area region managementarea district",
    "incomplete": "incomplete minimum partial",
    "method": "method enumerationmethod assessmentmethod",
    "lower": "lower lowerbound lowergoal goallower lb low min",
    "upper": "upper upperbound uppergoal goalupper ub high max",
    "range": "goal range goalrange escapementgoal escapementgoalrange",
    "type": "type goaltype",
    "since": "since from start startyear firstyear initialyear yearestablished established yearimplemented implemented "
    "yearadopted adopted yearset yearstarted effective effectiveyear year",
    "until": "until to through end endyear lastyear ended yearended rescinded yearrescinded eliminated yeareliminated",
    "line": "line broodline cycle years",
    "units": "units unit",
    "remarks": "note notes comment comments remark remarks source",
}
_WORDS = {
    "escapement": "escapement escapements escape esc spawners spawner spawn spawning",
    "recruits": "recruits recruit rec recruitment return returns",
    "run": "run runs runsize",
    "harvest": "harvest harvests catch",
    "count": "weir tower sonar didson ds mr recapture aerial survey index count counts",
}


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|CV|SE)", " ", _SUPERSCRIPTS.sub(" ", header))
    text = unicodedata.normalize("NFKD", text).casefold()
    text = "".join(character for character in text if not unicodedata.combining(character))
    return tuple(re.findall(r"[^\W\d_]+|\d+(?:\.\d+)?", text))


def key(header: str) -> str:
    """A header without its case, spacing and punctuation."""
    return "".join(words(header))


def bare_key(header: str) -> str:
    """The key, also without a trailing footnote letter or units in brackets."""
    parts = words(re.sub(r"[(\[].*?[)\]]", " ", header))
    return "".join(parts[:-1] if len(parts) > 1 and len(parts[-1]) == 1 and parts[-1].isalpha() else parts)


def is_named(header: str, role: str) -> bool:
    names = _NAMES.get(role, "").split()
    trimmed = "".join(word for word in words(header) if word not in _FILLER)
    if key(header) in names or trimmed in names:
        return True
    stripped = {bare_key(header), re.sub(r"(?:[a-f]|\d)$", "", key(header))}
    return any(len(name) > 3 and name in stripped for name in names)


def could_be(header: str, role: str) -> bool:
    if is_named(header, role):
        return True
    parts, known = words(header), _WORDS.get(role, "").split()
    if _DERIVED.intersection(parts) or ("/" in header and not header.endswith("/")) or "%" in header or age_of(header):
        return False
    if role == "harvest" and (own := set(parts) - _FILLER) and own <= _FISHERIES:
        return True
    squeezed = re.sub(r"^total", "", key(header))
    footnoted = re.sub(r"[a-f]$", "", squeezed)
    return any(word in known for word in (*parts, squeezed)) or (len(footnoted) > 4 and footnoted in known)


def error_of(header: str) -> tuple[str, str] | None:
    """For a column of CVs or standard errors: which of the two, and the rest of the header."""
    parts = [word for word in words(header) if word not in ("of", "pct", "percent")]
    if len(parts) > 2 and len(parts[-1]) == 1 and parts[-1] in "abcdf":
        parts.pop()
    for kind in ("cv", "se"):
        if kind in parts:
            return kind, " ".join(word for word in parts if word != kind)
    return None


def is_known(header: str) -> bool:
    """Whether the header names some quantity other than an age."""
    roles = (*_NAMES, "count")
    return bool({"total", "sum", *_DERIVED}.intersection(words(header))) or any(
        could_be(header, role) for role in roles
    )


def says_percent(header: str) -> bool:
    return "%" in header or bool({"pct", "percent", "percentage"}.intersection(words(header)))


def stated_multiplier(text: str) -> float | None:
    """The units that a header or title claims, such as thousands of fish."""
    if re.search(r"(?<![a-z])millions?(?![a-z])", text, re.IGNORECASE):
        return 1e6
    pattern = r"(?<![a-z])thousands?(?![a-z])|[x×*] ?1,?000(?![\d,])|(?<![\d,])1?,?000'?s|\('?000\)|[_(]k\)?$"
    return 1e3 if re.search(pattern, text, re.IGNORECASE) else None


def header_text(cell: Cell) -> str:
    """A header as text. Excel turns the age 1.2 into 1 February in some locales; this turns it back."""
    if isinstance(cell, datetime.date) and cell.day <= 4 and cell.month <= 6:
        return f"{cell.day}.{cell.month}"
    text = text_of(cell)
    if (match := re.fullmatch(r"0?([1-4])[-. ]+([a-z]{3})", text.casefold())) and match[2] in _MONTHS:
        return f"{match[1]}.{_MONTHS.index(match[2]) + 1}"
    return text


@lru_cache(maxsize=4096)
def age_of(header: str) -> Age | None:
    text = _SUPERSCRIPTS.sub("", header).casefold()
    text = re.sub(r"\((%|n|fish|pct|percent|count|[a-z ]*thousands[a-z ]*)\)|%", "", text).strip()
    match = re.fullmatch(
        r"(?:(?:total|returns?|recruits?|prop|pct|percent|age[sd]?|[arxpn])[\W_]*?)*"
        r"(?:(?P<fresh>[0-4])?[.,](?P<ocean>\d(?:\d{6,})?)0*|(?P<f>[0-4])[-_ ]?(?P<o>[1-7])|(?P<total>[1-9])(?:\.0+)?)"
        r"(?:[\W_]*(?:pct|percent|prop|yr|yo|years?|[a-f]))?",
        re.sub(r"(?<=[a-z])\.(?=\d(?:$|\D|\.\d))", " ", text),
    )
    if not match:
        return None
    if match["total"] or match["ocean"] == "0":
        total = int(match["total"] or match["fresh"] or 0)
        return Age(total, str(total)) if total else None
    fresh = int(match["fresh"] or match["f"] or 0)
    ocean = int(match["o"]) if match["o"] else round(float(f"0.{match['ocean']}") * 10)
    return Age(fresh + ocean + 1, f"{fresh}.{ocean}") if ocean <= 7 else None
