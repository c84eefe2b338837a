"""Which rows of a statewide list are a review's own. One river's name may be in several regions."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from escgoal.data.plain import PlainRow, PlainTable, plain_words
from escgoal.data.review.naming import Named
from escgoal.problems import InputError, at, quoted, suggestion
from escgoal.spec.cures import Cures
from escgoal.spec.file_names import SETTINGS
from escgoal.spec.settings import Review
from escgoal.stock import Stock

_NONE = "none"
# One name in common could be chance.
_FEWEST_TO_TELL = 2


class OtherRegions(NamedTuple):
    """The `rows` of a list that are passed over, being of `regions` that are not `ours`."""

    table: PlainTable
    rows: list[PlainRow]
    regions: list[str]
    ours: list[str]


def other_regions(table: PlainTable, stocks: Sequence[Stock], keys: Review) -> OtherRegions:
    column = next((i for i in table.named("area") if "region" in table.headers[i].casefold()), None)
    by_region: dict[str, list[PlainRow]] = defaultdict(list)
    for row in table.rows if column is not None else ():
        by_region[row.cells[column or 0].text].append(row)
    by_region.pop("", None)
    is_statewide = len(by_region) > 1 or bool(by_region and keys.region)
    ours = _ours(table, by_region, stocks, keys) if is_statewide and stocks else list(by_region)
    others = [region for region in by_region if region not in ours]
    return OtherRegions(table, [row for region in others for row in by_region[region]], others, ours)


def _ours(table: PlainTable, by_region: dict[str, list[PlainRow]], stocks: Sequence[Stock], keys: Review) -> list[str]:
    """As the settings say; or as the review's area is called; or the one region that plainly has its stocks."""
    said = {plain_words(each) for each in keys.region}
    if unknown := [each for each in keys.region if plain_words(each) not in (_NONE, *map(plain_words, by_region))]:
        raise InputError(f'{table.label}: no row is of the region "{unknown[0]}". {suggestion(unknown[0], by_region)}')
    areas = {plain_words(each).removesuffix(" alaska") for each in (keys.area, *(s.spec.area for s in stocks)) if each}
    if named := [region for region in by_region if plain_words(region) in (said or areas)]:
        return named
    names = {region: {Named.by_row(table, row).key for row in rows} for region, rows in by_region.items()}
    shared = {region: sum(any(key.fits(s.key) for s in stocks) for key in own) for region, own in names.items()}
    found = sorted((region for region in shared if shared[region] and not said), key=lambda region: -shared[region])
    if not found or (shared[found[0]] >= _FEWEST_TO_TELL and all(shared[each] < _FEWEST_TO_TELL for each in found[1:])):
        return found[:1]
    cures = Cures(SETTINGS, "review")
    choices = {f'If it is "{region}"': cures.on_table("region", region) for region in found}
    choices |= {"If it is all of them": cures.on_table("region", [*found])} if found[1:] else {}
    words = f"this has stocks of the same names as the review's in {quoted(found)}. Say which region the review is of."
    raise InputError(
        at(table.source.sheet.place(), words, choices | {"If it is another": cures.on_table("region", _NONE)})
    )
