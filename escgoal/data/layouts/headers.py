"""What a column's header means, however it was typed."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from escgoal.data.cells.marks import SURE_MARK
from escgoal.data.layouts.age_headers import age_of
from escgoal.data.layouts.multipliers import UNIT_WORDS, stated_multiplier
from escgoal.stock.names import SPECIES, species_of

Derivation = Literal["error", "ratio", "bound", "goal", "part", "worked out", "label"]

QUANTITIES = ("escapement", "recruits", "run", "harvest")
ENTRIES = ("finding", "reason", "label", "listing", "concern", "measures")
_CACHED = 2**14
# With a last letter taken for a footnote, names this short would match by accident.
_ABBREVIATION, _SHORT_WORD = 3, 4


def set_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


_IN_TONS = re.compile(r"[(\[](?:mt|t)[)\]]", re.IGNORECASE)
_MARKS = re.compile(rf"{SURE_MARK}|\(\w\)")
_FILLER = UNIT_WORDS | set_of(
    "total tot number numbers num no of fish estimated estimate estimates est annual adult adults obs observed salmon "
    "chinook king sockeye chum coho pink in the"
)
TOTALS = set_of("total totals tot sum all combined overall")
_GEAR = set_of("troll gillnet drift driftnet set setnet net seine purse")
_FISHERIES = _GEAR | set_of("commercial comm sport recreational subsistence subs personal use pu educational fishery")
WATERS = set_of("creek cr ck crk river riv lake lk fork slough lagoon bay inlet cove harbor arm brook stream district")
_NOT_ADULTS = set_of("smolt smolts fry egg eggs juvenile juveniles kelt kelts temperature temp survival effort")
_KINDS_OF_FISH = set_of("hatchery wild natural origin jack jacks adults large small medium live dead")
_NOT_WILD_SPAWNERS = set_of("hatchery hos broodstock strays clipped jack jacks dead carcass carcasses redd redds")
_NAMES_MORE_FISH = set_of(
    "and plus incl including includes with less minus excl excluding without no non not above live"
)
_ABOVE = set_of("above upstream upriver")
_POSITIONS = _ABOVE | set_of("below downstream downriver upper lower river inriver")
_WAYS = set_of("peak max foot boat float air helicopter mark live dead single expanded visual video")
_SIDES = set_of("lower upper")
_OTHER_MEASURES = set_of("lbs pounds kg tons tonnes weight biomass dollars exvessel cpue")
# These also describe counts, as in "Escapement in the last 30 days", so they must follow what they are said of.
_MEASURES_OF = set_of("days hours start end installed removed limit length permits price timing")
_RUN_TIMES = set_of("early late middle spring summer fall winter first second")
_NATURAL = set_of("natural wild nos nor unmarked unclipped")

# The exact names of each role, and the words that make any header a candidate for it.
_NAMES = {
    "year": "year years yr broodyear broodyr brood by byr byear bryr bryear runyear returnyear calendaryear cy season "
    "spawnyear spawningyear escapementyear broodyearbryr",
    "date": "date day countdate surveydate sampledate",
    "escapement": "s e",
    "recruits": "r",
    "run": "n",
    "harvest": "h c hbelow habove",
    "rate": "harvestrate exploitationrate exploitation u er hr",
    "sample_size": "efn ess neff effn samplesize effectivesamplesize naged",
    "age": "age ageclass agegroup europeanage ageatreturn returnage",
    "fresh_age": "freshwaterage fwage freshage agefw fage",
    "ocean_age": "oceanage marineage saltwaterage swage agesw oage",
    "stock": "stock stocks stockname system systems systemname population populations river rivers rivername stream "
    "streams streamname name location stockunit cu cuname systemstock stocksystem riversystem",
    "species": "species spp sp speciesname",
    "area": "area region managementarea district",
    "timing": "run race timing runtiming runtype",
    "incomplete": "incomplete minimum partial",
    "method": "method enumerationmethod assessmentmethod countmethod assessment surveytype surveymethod",
    "line": "line broodline cycle years oddeven evenodd",
    "units": "units unit",
    "remarks": "note notes comment comments remark remarks source status quality dataquality",
    "finding": "recommendation recommendations finding findings action escapementgoalrecommendation goalrecommendation "
    "recommendedaction recommendedchange",
    "reason": "reason reasons rationale justification",
    "label": "label fishcounted size",
    "listing": "stockofconcern stockofconcernstatus stocksofconcern listing concern soc",
    "concern": "concernrecommendation stockofconcernrecommendation socrecommendation listingrecommendation "
    "concernfinding stockofconcernfinding",
    "measures": "measures managementmeasures measurestaken managementactions actionstaken actionplan",
}
_WORDS = {
    "escapement": "escapement escapements escape escap escp escmt escpmt esc spawners spawner spawn spwn "
    "spwners spawning",
    "recruits": "recruits recruit rec recs recruitment return returns",
    "run": "run runs runsize",
    "harvest": "harvest harvests harv catch catches",
    "count": "weir tower sonar didson ds mr recapture aerial survey index count counts",
}
_ROLE_NAMES = {role: set_of(names) for role, names in _NAMES.items()}
_ROLE_WORDS = {role: set_of(words) for role, words in _WORDS.items()}
_QUANTITY_WORDS = frozenset().union(*_ROLE_WORDS.values())
_DERIVED: dict[Derivation, frozenset[str]] = {
    "goal": set_of("goal goals beg seg oeg target objective"),
    "error": set_of("cv se sd var variance"),
    "bound": set_of("lb ub lci uci ci lcl ucl"),
    "ratio": set_of("per rate ratio log ln pct percent share proportion prop"),
    "worked out": set_of(
        "prev previous lag yield surplus forecast predicted pred fitted residual residuals cumulative cum accumulated "
        "expected projected projection preseason outlook guideline quota allowable rank deviation anomaly"
    ),
    "part": set_of("female females male males"),
    "label": set_of("method type date year yr id flag note notes rating julian doy week page"),
}
_DIVISORS = set_of(
    "s e r spawner spawners esc escapement run return returns recruit recruits effort hour day km mile unit"
)


@lru_cache(maxsize=_CACHED)
def words(header: str) -> tuple[str, ...]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|CV|SE|ID)", " ", _MARKS.sub(" ", header))
    text = unicodedata.normalize("NFKD", text).casefold()
    text = "".join(character for character in text if not unicodedata.combining(character))
    return tuple(re.findall(r"[^\W\d_]+|\d+(?:\.\d+)?", text))


def key(header: str) -> str:
    """A header without its case, spacing and punctuation."""
    return "".join(words(header))


def _bare_words(header: str) -> tuple[str, ...]:
    parts = words(re.sub(r"[(\[].*?[)\]]", " ", header))
    return parts[:-1] if len(parts) > 1 and len(parts[-1]) == 1 and parts[-1].isalpha() else parts


def bare_key(header: str) -> str:
    """The key, also without a trailing footnote letter or units in brackets."""
    return "".join(_bare_words(header))


@lru_cache(maxsize=_CACHED)
def _spellings(header: str) -> tuple[frozenset[str], frozenset[str]]:
    """The forms that may match any name, and the looser ones that may match only a long name."""
    trimmed = "" if key(header).startswith("inriver") else "".join(w for w in words(header) if w not in _FILLER)
    return frozenset({key(header), trimmed}), frozenset({bare_key(header), re.sub(r"(?:[a-f]|\d)$", "", key(header))})


def is_named(header: str, role: str) -> bool:
    names = _ROLE_NAMES.get(role, frozenset())
    exact, loose = _spellings(header)
    return not names.isdisjoint(exact) or any(len(name) > _ABBREVIATION for name in names & loose)


@lru_cache(maxsize=_CACHED)
def derivation(header: str) -> Derivation | None:
    """How the header says that its numbers are something other than a count of fish."""
    parts = set(words(header))
    if parts & _QUANTITY_WORDS and re.search(r"(?:brood|br|return|run|calendar)(?:year|yr)(?!$)", key(header)):
        parts -= {"year", "yr"}
    if kind := next((kind for kind, known in _DERIVED.items() if parts & known), None):
        return kind
    # "Lower river harvest" is a place, and "Harvest lower" the end of an interval.
    if parts & _SIDES and not {part for part in own_words(header) if part.isalpha()} - _SIDES - {"bound", "limit"}:
        return "bound"
    divisor = words(header.partition("/")[2])[:1]
    return "ratio" if "%" in header or _DIVISORS.intersection(divisor) else None


def own_words(header: str) -> frozenset[str]:
    """The words that tell this column from others of its kind: "wild" in "Total wild spawners"."""
    return frozenset(_bare_words(header)) - _FILLER - _QUANTITY_WORDS - TOTALS


def qualifiers(header: str) -> frozenset[str]:
    """The same with letters, figures and words in brackets, which tell "Harvest A" from "Harvest (troll)"."""
    filler = _FILLER if stated_multiplier(header) else _FILLER - UNIT_WORDS
    return frozenset(words(header)) - filler - _QUANTITY_WORDS - TOTALS


@lru_cache(maxsize=_CACHED * 4)
def could_be(header: str, role: str) -> bool:
    if is_named(header, role):
        return True
    parts, known = _without_name_of_run(words(header)), _ROLE_WORDS.get(role, frozenset())
    if derivation(header) or measures_another_thing(header) or age_of(header):
        return False
    if role == "harvest" and parts[:1] == ("h",) and _QUANTITY_WORDS.isdisjoint(parts):
        return True
    if role == "harvest" and (_is_only_fisheries(header) or any(word.endswith(("harv", "harvest")) for word in parts)):
        return True
    squeezed = re.sub(r"^total", "", key(header))
    footnoted = re.sub(r"[a-f]$", "", squeezed)
    return any(word in known for word in (*parts, squeezed)) or (len(footnoted) > _SHORT_WORD and footnoted in known)


def measures_another_thing(header: str) -> bool:
    """Whether the header names something other than a number of adult fish: smolts, pounds, a weir's days."""
    parts = _bare_words(header)
    is_of_a_quantity = len(parts) > 1 and parts[-1] in _MEASURES_OF and parts[-2] in _QUANTITY_WORDS | _FISHERIES
    is_of_a_quantity = is_of_a_quantity or (parts[:2] == ("count", "of") and bool(own_words(header) - _KINDS_OF_FISH))
    is_priced_or_weighed = "$" in header or bool(_IN_TONS.search(header))
    return is_of_a_quantity or is_priced_or_weighed or bool((_NOT_ADULTS | _OTHER_MEASURES).intersection(words(header)))


def _without_name_of_run(parts: tuple[str, ...]) -> tuple[str, ...]:
    """In "Late run harvest" the run is whose fish they were, and not what was counted."""
    rest = tuple(word for before, word in pairwise(("", *parts)) if not (word == "run" and before in _RUN_TIMES))
    return rest if (_ROLE_WORDS["escapement"] | _ROLE_WORDS["harvest"]).intersection(rest) else parts


def other_meaning(header: str) -> str | None:
    """What a header names, as a phrase, if that is plainly something other than spawners."""
    if age_of(header) or is_named(header, "age"):
        return "an age"
    named = quantity(header)
    if named in ("escapement", "count") or (names_water(header) and not named and not derivation(header)):
        return None
    if named:
        return {"recruits": "a return"}.get(named, f"a {named}")
    is_no_count = derivation(header) not in (None, "part") or measures_another_thing(header)
    return "something other than a count of adults" if is_no_count else None


def place_words(header: str) -> frozenset[str]:
    """The words that say whose fish they were, and not how or where on one river they were counted."""
    return frozenset(word for word in own_words(header) if word.isalpha()) - _POSITIONS - _WAYS


def is_harvest_above(header: str) -> bool:
    return could_be(header, "harvest") and not _ABOVE.isdisjoint(words(header))


def says_natural(header: str) -> bool:
    return bool(_NATURAL.intersection(words(header)))


def unusual_spawners(header: str) -> str | None:
    """The word by which a header names only fish that a goal seldom counts. "Wild and hatchery" names more."""
    parts = words(header)
    names_more = _NAMES_MORE_FISH.intersection(parts) or says_natural(header) or "+" in header
    for word, after in pairwise((*parts, "")):
        if word in _NOT_WILD_SPAWNERS and after not in (*WATERS, "weir", "rack") and not names_more:
            return word
    return None


def _is_only_fisheries(header: str) -> bool:
    named = set(words(header)) - _FILLER - {"marine", "freshwater", "saltwater", "ocean"}
    named -= _POSITIONS | {"weir", "sonar", "tower"} if named & _POSITIONS else set()
    return bool(named - {"use"}) and named <= _FISHERIES


def quantity(header: str) -> str | None:
    """The one of QUANTITIES that the text names, or "count" for a way of counting, such as a weir."""
    return next((role for role in (*QUANTITIES, "count") if could_be(header, role)), None)


def quantity_in_title(text: str) -> str | None:
    """The same for a line of words, in which "by year" or "percent" does not make the numbers something else."""
    parts = set(words(text))
    return quantity(text) or next((role for role, known in _ROLE_WORDS.items() if parts & known), None)


def ways_of_counting(text: str) -> frozenset[str]:
    return _ROLE_WORDS["count"].intersection(words(text)) - {"count", "counts", "survey"}


def fisheries(header: str) -> frozenset[str]:
    """The fisheries that a header names. A kind of gear is also commercial."""
    named = _FISHERIES.intersection(words(header)) - {"fishery"}
    return named | {"commercial"} if named & (_GEAR | {"comm"}) else named


def error_of(header: str) -> tuple[str, str] | None:
    """For a column of CVs or standard errors: which of the two, and the rest of the header."""
    parts = [word for word in words(header) if word not in ("of", "pct", "percent")]
    if len(parts) > 2 and len(parts[-1]) == 1 and parts[-1] in "abcdf":
        parts.pop()
    for kind in ("cv", "se"):
        if kind in parts:
            return kind, " ".join(word for word in parts if word != kind)
    return None


@lru_cache(maxsize=_CACHED)
def is_label(header: str) -> bool:
    """Whether the header is one of the exact names of something other than a number of fish."""
    return any(is_named(header, role) for role in _NAMES if role not in (*QUANTITIES, "timing"))


def is_known(header: str) -> bool:
    """Whether the header names some quantity or label other than an age."""
    return bool(derivation(header) or quantity(header) or is_label(header) or TOTALS.intersection(words(header)))


def is_kind_of_fish(header: str) -> bool:
    return bool((_KINDS_OF_FISH | _NOT_ADULTS).intersection(words(header)))


def names_no_stock(text: str) -> bool:
    """Whether a row's name is only a kind of number or of fish, such as "Sport harvest", "SE" or "Jacks"."""
    others = own_words(text) - _FISHERIES - _KINDS_OF_FISH - _DERIVED["error"]
    return bool(words(text)) and not others and not species_in(text) and not TOTALS.intersection(words(text))


def is_only_total(header: str) -> bool:
    return bool(TOTALS.intersection(words(header))) and not own_words(header) and not quantity(header)


def names_water(text: str) -> bool:
    """Whether the text is the name of a stream or the like, such as Alder Creek."""
    parts = [word for word in words(text) if word not in ("in", "the", "of", "above", "below")]
    return bool(WATERS.intersection(parts[1:]))


def after_water(header: str) -> str:
    """What a header says after a stream's name, so that Fry Creek is not taken for fry."""
    parts = words(header)
    ends = [i + 1 for i, word in enumerate(parts) if i and word in WATERS]
    return " ".join(parts[ends[-1] :]) if ends else header


def species_in(text: str) -> str | None:
    """The species that the text names, unless as a part of a place's name such as King Salmon River."""
    parts = words(text)
    for i, word in enumerate(parts):
        names_a_place = WATERS.intersection(parts[i + 1 : i + 3]) and parts[i + 1] in ("salmon", *WATERS)
        is_also_a_common_word = word not in SPECIES and len(parts) > 1 and "salmon" not in parts[i + 1 : i + 2]
        if (species := species_of(word)) in SPECIES and not names_a_place and not is_also_a_common_word:
            return species
    return None


def without_quantity(header: str) -> str:
    """A stream's name from a header such as "Alder Creek escapement (thousands)"."""
    dropped = _ROLE_WORDS["escapement"] | UNIT_WORDS | {"count", "counts", "total", "of", "in", "fish"}
    kept = [word for word in re.split(r"[ _]+", header) if not words(word) or not dropped.issuperset(words(word))]
    return " ".join(kept) or header


def says_percent(header: str) -> bool:
    return "%" in header or bool({"pct", "percent", "percentage"}.intersection(words(header)))


def is_only_units(text: str) -> bool:
    return bool(stated_multiplier(text)) and (UNIT_WORDS | {"in", "of", "fish", "s"}).issuperset(words(text))
