"""What staff recommend of a stock as a stock of concern, from their own words."""

import re
from dataclasses import dataclass
from typing import Literal, cast

from escgoal.data.review.goals import with_keys
from escgoal.problems import Cure, InputError, at
from escgoal.spec.goals import Level, Listing
from escgoal.stock import Stock

Action = Literal["list", "continue", "change", "delist", "not list"]

LEVEL = re.compile(r"yield|management|conservation", re.IGNORECASE)
_VERBS: dict[Action, re.Pattern[str]] = {
    "delist": re.compile(r"\b(de-?list(?!ed)|remov(?!ed)|lift|discontinu|rescind|drop|no longer)"),
    "continue": re.compile(r"\b(continu|keep|retain|remain|maintain|stay|no change|unchanged|status quo)"),
    "change": re.compile(r"\b((?<!no )change\b|reclassif|upgrade|downgrade|elevate|raise|lower)"),
}
_LISTS = re.compile(r"\b(list(?!ed)|designat(?!ed)|establish\b|add\b|new\b|recommend|propos|qualif)")
_NEGATION = re.compile(r"\b(not|none|no(?! change| longer)|never|against)\b|n['’]t\b")
_END_OF_CLAUSE = re.compile(r"[.;]\s+|,?\s+(?=because|since [a-z])")
_FORMS = '"List as a management concern", "Continue", "Change to yield concern", "Delist" or "Do not list"'


@dataclass(frozen=True)
class Concern:
    """`level` is that which the stock would have. `more` is whatever staff wrote after the recommendation itself."""

    action: Action
    level: Level | None
    more: str = ""


def standing_listing(stock: Stock) -> Listing | None:
    """The listing as a stock of concern that the Board has not lifted."""
    holding = [each for each in stock.spec.listing if each.until is None]
    return max(holding, key=lambda each: each.since or 0, default=None)


def without_recommendation(text: str) -> tuple[str, str]:
    """Parts "Management 2017; continue" into the listing and what is recommended of it."""
    for part in re.finditer(r"[^;,.:(]+", text):
        if any(verb.search(part[0].casefold()) for verb in (*_VERBS.values(), _LISTS)):
            listing, rest = text[: part.start()], text[part.start() :].strip()
            # In "Management (recommended)" the level is that of the recommendation.
            is_only_a_level = bool(_LISTS.match(rest.casefold())) and not re.search(r"\d", listing)
            return ("", text) if is_only_a_level else (listing.strip(" ;,.:("), rest.removesuffix(")"))
    return text, ""


def is_to_list(text: str) -> bool:
    """Whether these words are for a first listing, so that a level beside them is not one that the stock has."""
    clause = _END_OF_CLAUSE.split(text.casefold())[0]
    return bool(_LISTS.search(clause)) and not any(verb.search(clause) for verb in _VERBS.values())


def with_words(stock: Stock, key: str, text: str | None, place: str, left_out: Cure | None) -> Stock:
    """`key` is concern or measures. Neither can be given twice, in different words."""
    if text and (given := getattr(stock.spec, key)) and given != text:
        words = f'"{stock.name}" has other words for this already, "{given}". Keep one of the two.'
        raise InputError(at(place, words, {"To leave these out": left_out}))
    return with_keys(stock, **{key: text}) if text else stock


def concern_of(stock: Stock) -> Concern | None:
    """Raises ValueError, with what is wrong, if the words are unclear or do not suit the stock's listing."""
    if not stock.spec.concern:
        return None
    clause, *rest = _END_OF_CLAUSE.split(stock.spec.concern, maxsplit=1)
    more = "".join(rest)
    more = f"This is {more}" if more.startswith(("because", "since")) else more[:1].upper() + more[1:]
    listing, levels = standing_listing(stock), cast(list[Level], LEVEL.findall(clause.casefold()))
    action, level = _action(clause.casefold(), is_listed=listing is not None), levels[-1] if levels else None
    if len(set(levels)) > 1 and not (action == "change" and re.search(rf"\bto\b[a-z ]*{level}", clause.casefold())):
        raise ValueError("it names two levels")
    if not listing:
        if action not in ("list", "not list"):
            raise ValueError("the stock is not listed. Give its listing too")
        if action == "list" and not level:
            raise ValueError("it gives no level: yield, management or conservation")
        return Concern(action, level if action == "list" else None, more)
    if action in ("list", "change") and level:
        return Concern("continue" if level == listing.level else "change", level, more)
    if action not in ("continue", "delist") or level not in (None, listing.level):
        raise ValueError(f"the stock is listed as a {listing.level} concern")
    return Concern(action, listing.level if action == "continue" else None, more)


def _action(clause: str, *, is_listed: bool) -> Action:
    found = [action for action, verb in _VERBS.items() if verb.search(clause)]
    if found == ["continue"] and not is_listed and "no change" in clause:
        return "not list"
    if _NEGATION.search(clause):
        if found in ([], ["delist"]):
            return "continue" if found else "not list"
    elif len(found) == 1 or (not found and (_LISTS.search(clause) or LEVEL.search(clause))):
        return found[0] if found else "list"
    raise ValueError(f"it is not understood. Write such as {_FORMS}")
