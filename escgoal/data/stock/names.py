"""The names of stocks and species."""

_SPECIES = {"king": "chinook", "red": "sockeye", "silver": "coho", "dog": "chum", "humpy": "pink"}


def species_of(name: str | None) -> str | None:
    plain = (name or "").casefold().strip(" .").removesuffix("salmon").strip()
    return _SPECIES.get(plain, plain) or None
