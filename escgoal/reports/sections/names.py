"""A stock's name as documents print it. One river may have four goals, so the species is never left out."""

import re

from escgoal.stock import Stock
from escgoal.stock.names import SPECIES, name_key

_SPECIES_AT_END = re.compile(r",? (?:chinook|king|sockeye|red|coho|silver|chum|pink)(?: salmon)?$", re.IGNORECASE)


def species_name(species: str) -> str:
    """Chinook takes a capital, and no other species does."""
    name = "Chinook" if species == "chinook" else species
    return f"{name} salmon" if species in SPECIES else name


def system_name(stock: Stock) -> str:
    """For a row under its species' heading."""
    return _place(stock) + (f" ({stock.line})" if stock.line else "")


def full_name(stock: Stock) -> str:
    name, species = _place(stock), stock.species
    named_already = name_key(name).species or (species and species not in SPECIES and species in name.casefold())
    if species in SPECIES and name.endswith(f" {species}"):
        name, named_already = name.removesuffix(f" {species}"), False
    if species and not named_already:
        name = " ".join(filter(None, [name, timing_of(stock, "-"), species_name(species)]))
    qualifiers = [f"{stock.line} years"] if stock.line else []
    if stock.table_name and stock.name.endswith(f"({stock.spec.area})"):
        qualifiers.insert(0, str(stock.spec.area))
    return f"{name} ({', '.join(qualifiers)})" if qualifiers else name


def short_name(stock: Stock) -> str:
    """For a list on a screen."""
    return re.sub(r"(?<=\w) salmon\b", "", full_name(stock))


def timing_of(stock: Stock, joint: str = " ") -> str | None:
    """Such as "summer run", unless the stock's name says so already."""
    season = re.sub(r"[ -]?run$", "", (stock.annotations.timing or "").casefold()).strip()
    return f"{season}{joint}run" if season and season not in stock.system.casefold() else None


def _place(stock: Stock) -> str:
    """The system, less a species that follows the name of a place: Alder River, but not Alder River late-run."""
    system = stock.system
    place = _SPECIES_AT_END.sub("", system)
    is_a_place = " " in place and (place.split()[-1][0].isupper() or place.endswith(" run"))
    return place if is_a_place and stock.species and name_key(system).species == stock.species else system
