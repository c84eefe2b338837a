"""Gathers a stock's notes from its table, its stock file and the settings into its annotations."""

import re
from collections.abc import Sequence
from dataclasses import replace

from escgoal.data.review.goals import with_keys
from escgoal.spec.settings import GroupNote, Review
from escgoal.stock import Stock
from escgoal.stock.annotations import Note
from escgoal.stock.names import name_key, species_of

_PRELIMINARY = re.compile(r"(?<!not )(?<!no longer )\b(preliminary|provisional)\b", re.IGNORECASE)
_NOT_COMPARABLE = re.compile(r"\bnot (directly )?comparable\b|\b(cannot|should not) be compared\b", re.IGNORECASE)


def says_preliminary(note: Note) -> bool:
    return bool(_PRELIMINARY.search(note.text))


def says_not_comparable(note: Note) -> bool:
    return bool(_NOT_COMPARABLE.search(note.text))


def is_noted_as_not_comparable(stock: Stock) -> bool:
    """By a note on its name or its goal, which does not say what years are meant, while all of them are judged."""
    notes = (*stock.annotations.on_stock, *stock.annotations.on_goal)
    return any(map(says_not_comparable, notes)) and not stock.spec.not_comparable


def with_notes(stock: Stock, review: Review) -> Stock:
    """A note on a count that calls it preliminary, or not comparable, has the effect of the key of that name."""
    noted, spec = stock.annotations, stock.spec
    on_years = dict(noted.on_years)
    for note in spec.note:
        on_years |= {year: (*on_years.get(year, ()), Note("", note.text)) for year in note.years}
    on_groups = [note for note in review.note if is_about(note, stock)]
    noted = replace(
        noted,
        on_table=(*noted.on_table, *_notes([note for note in on_groups if not note.species and not note.area])),
        on_species=(*noted.on_species, *_notes([note for note in on_groups if note.species and not note.area])),
        on_area=(*noted.on_area, *_notes([note for note in on_groups if note.area])),
        on_stock=(*noted.on_stock, *(Note("", note.text) for note in spec.note if not note.years)),
        on_years=on_years,
    )
    preliminary = [year for year, notes in on_years.items() if any(map(says_preliminary, notes))]
    not_comparable = [year for year, notes in on_years.items() if any(map(says_not_comparable, notes))]
    if any(name_key(name).fits(stock.key) for name in review.not_comparable):
        not_comparable = [*stock.judged_years, *(spec.reported.counts if spec.reported else ())]
    return with_keys(
        replace(stock, annotations=noted),
        preliminary=sorted({*spec.preliminary, *review.preliminary, *preliminary}),
        not_comparable=sorted({*spec.not_comparable, *not_comparable}),
    )


def is_about(note: GroupNote, stock: Stock) -> bool:
    same_species = not note.species or species_of(note.species) == stock.species
    return same_species and (not note.area or note.area.casefold() == (stock.spec.area or "").casefold())


def _notes(notes: Sequence[GroupNote]) -> list[Note]:
    return [Note("", note.text) for note in notes]
