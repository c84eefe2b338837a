"""The headings that group a list of stocks: species, areas, and what the numbers beneath them count."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from escgoal.data.cells.marks import parted
from escgoal.data.layouts import headers, multipliers
from escgoal.data.layouts.subheadings import is_species_heading, species_label
from escgoal.stock.names import SPECIES, without_line

_AREA_WORDS = frozenset({"area", "region", "management", "sound", "peninsula", "southeast", "westward", "drainage"})
_NEVER_AREAS = frozenset({"creek", "cr", "lake", "slough", "fork"})
_OTHER_FISH = frozenset({"steelhead", "kokanee", "char", "trout"})
_NEARLY_A_SPECIES = 0.85
_RUN_TIMING = re.compile(r"\b(early|late|fall|summer|spring)[- ]runs?\b", re.IGNORECASE)


class Groups:
    """The headings in force as a list is read downward. `names` are the stocks' names, which an area's is unlike."""

    def __init__(self, names: Sequence[str], *, lists_goals: bool) -> None:
        self.counted = ""
        self._units: dict[str, str] = {}
        self._in_force: dict[str, str] = {}
        self._lists_goals = lists_goals
        self._endings = {word for name in names for word in headers.words(without_line(name)[0])[-1:]}
        self._names_are_capitals = any(name.isupper() for name in names)

    @property
    def species(self) -> str:
        return self._in_force.get("species", "")

    @property
    def area(self) -> str:
        return self._in_force.get("area", "")

    @property
    def timing(self) -> str:
        return self._in_force.get("timing", "")

    @property
    def units(self) -> str:
        return " ".join(filter(None, self._units.values()))

    def read(self, text: str, *, may_be_a_stock: bool, opens_a_group: bool) -> bool:
        """Takes in a line of words if it is a heading, and says whether it was."""
        units = "".join(multipliers.UNITS_IN_WORDS.findall(text))
        text = multipliers.UNITS_IN_WORDS.sub("", text).strip(" ,")
        species, quantity = headers.species_in(text), headers.quantity_in_title(_RUN_TIMING.sub("", text))
        timing, plain = _RUN_TIMING.search(text), _RUN_TIMING.sub("", text).replace("()", "").strip(" ,-–")
        if is_species_heading(plain):
            self._set("species", species_label(plain), units)
            self._in_force["timing"] = timing[0].casefold() if timing else ""
        elif _names_other_species(text):
            self._set("species", text, units)
        elif quantity and (not headers.names_water(text) or quantity == "harvest" or text.startswith("Table")):
            self.counted, self._units["counted"] = text, units
            self._set("species", species, "")
        elif not may_be_a_stock or units or self._is_area(text, opens_a_group):
            self._set("species", species, "")
            area = re.sub(rf"(?i)[\W_]*\b{species}( salmon)?\b[\W_]*", " ", text) if species else text
            self._set("area", area.strip(" :"), units)
        else:
            return False
        return True

    def _set(self, role: str, text: str | None, units: str) -> None:
        """The kind of heading that came first is the outer one, and a new one of those ends the inner."""
        if text and role == next(iter(self._in_force), None):
            self._in_force.clear()
            self._units = {"counted": self._units.get("counted", "")}
        if text:
            self._in_force[role] = text
        if text or units:
            self._units[role] = units

    def _is_area(self, text: str, opens_a_group: bool) -> bool:
        """An area's name and that of a stock with no counts look alike, and only the rest of the table tells them."""
        words = headers.words(parted(text)[0])
        if _AREA_WORDS.intersection(words) or text.endswith(":") or (text.isupper() and not self._names_are_capitals):
            return True
        if _NEVER_AREAS.intersection(words[-1:]):
            return False
        is_like_a_stock = bool(self._endings.intersection(words[-1:])) and headers.names_water(text)
        is_in_place = opens_a_group or bool(self.area)
        if self._lists_goals:
            return is_in_place or not is_like_a_stock
        return is_in_place and not is_like_a_stock and bool(self._endings & headers.WATERS)


def _names_other_species(text: str) -> bool:
    """A misspelt species, another fish, or two species. The rows beneath are not of the species above them."""
    words = headers.words(parted(text)[0])
    named = [word for word in words if word not in ("salmon", "and")]
    if len(named) > 1:
        return all(word in SPECIES for word in named)
    is_misspelt = bool(get_close_matches("".join(named), SPECIES, cutoff=_NEARLY_A_SPECIES))
    return is_misspelt or not _OTHER_FISH.isdisjoint(named)
