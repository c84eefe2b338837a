"""The names of stocks and species."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

SPECIES = ("chinook", "sockeye", "coho", "chum", "pink")
_OTHER_NAMES = {"king": "chinook", "red": "sockeye", "silver": "coho", "dog": "chum", "humpy": "pink"}
_RAISED_MARKS = re.compile(r"[*†‡ᵃ-ᶻªʰ-ʸ¹²³⁴-⁹]|\^\w|\[\w\]|\([a-z]\)")
_ABBREVIATIONS = {"r": "river", "riv": "river", "cr": "creek", "ck": "creek", "crk": "creek", "lk": "lake"}
_ABBREVIATIONS |= {"rivers": "river", "creeks": "creek"}
_LINE = re.compile(r"[ ,–-]*\(?\b(odd|even)(?:[- ](?:years?|line|broodline|cycle))*\b\)?", re.IGNORECASE)


class NameKey(NamedTuple):
    """A stock's identity. `species` and `line` are None where neither the name nor the caller gave them."""

    system: str
    species: str | None = None
    line: str | None = None

    def fits(self, other: "NameKey") -> bool:
        """Whether the two could be one stock: the same system, and no species or line that differs."""
        same_species = self.species is None or other.species is None or self.species == other.species
        same_line = self.line is None or other.line is None or self.line == other.line
        return self.system == other.system and same_species and same_line


def species_of(name: str | None) -> str | None:
    plain = _RAISED_MARKS.sub("", name or "").casefold().strip(" .:").removesuffix("salmon").strip()
    if plain.removesuffix("s") in (*SPECIES, *_OTHER_NAMES):
        plain = plain.removesuffix("s")
    return _OTHER_NAMES.get(plain, plain) or None


def without_line(name: str) -> tuple[str, str | None]:
    """Parts "Eastern District (even)" into the system and its line of pink salmon."""
    match = _LINE.search(name)
    if not match or match.start() == 0:
        return name, None
    return " ".join(f"{name[: match.start()]} {name[match.end() :]}".split()), match[1].casefold()


@lru_cache(maxsize=16_384)
def name_key(name: str, species: str | None = None) -> NameKey:
    """One identity for names that differ only by case, marks, punctuation or the species written into the name."""
    name, line = without_line(_RAISED_MARKS.sub(" ", name))
    letters = unicodedata.normalize("NFKD", name.replace("'", "").replace("’", "")).casefold()
    words = re.findall(r"[^\W_]+", "".join(letter for letter in letters if not unicodedata.combining(letter)))
    system, named = _without_species(words)
    given = species_of(species)
    if named and given and named != given:
        system = words
    spelt_out = [_ABBREVIATIONS.get(word, word) if i else word for i, word in enumerate(system)]
    return NameKey(" ".join(spelt_out), given or named, line)


def _without_species(words: list[str]) -> tuple[list[str], str | None]:
    """A species word counts only after the place's own name, so King Salmon River and Red Lake keep theirs."""
    for i in reversed(range(1, len(words))):
        species = species_of(words[i])
        rest = words[i + 2 :] if words[i + 1 : i + 2] == ["salmon"] else words[i + 1 :]
        ends_the_name = set(rest) <= {"early", "late", "summer", "fall", "spring", "run", "stock"}
        if species in SPECIES and ends_the_name:
            return [*words[:i], *rest], species
    return words, None
