"""Builds a Stock from its keys and its tables."""

from escgoal.data.layouts.workbooks import Workbooks
from escgoal.data.prose.reading import read_prose
from escgoal.data.read.ages import fixed_age, read_ages, unsampled_ages
from escgoal.data.read.annotations import annotations
from escgoal.data.read.covariates import read_covariates
from escgoal.data.read.draft import Draft
from escgoal.data.read.escapement import read_escapement
from escgoal.data.read.fisheries import check_against_run, read_fisheries
from escgoal.data.read.goals import read_goals, resumed
from escgoal.data.read.inriver import read_inriver
from escgoal.data.read.previous import read_previous
from escgoal.data.read.recruits import read_brood_table
from escgoal.data.read.river import read_river
from escgoal.data.read.sources import Sources
from escgoal.problems import InputError
from escgoal.spec import stock as keys
from escgoal.spec.goals import Bounds
from escgoal.stock import Stock, broods
from escgoal.stock.calendar import Calendar, build_calendar
from escgoal.stock.goals import FEMALES, SPAWNERS
from escgoal.stock.names import name_key, species_of
from escgoal.stock.runs import repeated_years
from escgoal.stock.series import Ages, ByYear, Expansion, Fishery, Index, Series

PINK_AGE = 2
# Fewer counts could all be in odd years, or all in even, by chance.
_FEWEST_TO_SHOW_A_LINE = 4


def build_stock(spec: keys.StockFile, draft: Draft, identity: str, workbooks: Workbooks) -> tuple[Stock, Sources]:
    if (goals_given := resumed(spec.goal)) != spec.goal:
        spec = spec.model_copy(update={"goal": goals_given})
    origin = draft.origin
    line = spec.line if spec.line in ("odd", "even") else None
    sources = Sources(spec, draft, workbooks, line)
    gathered = sources.problems.gathered
    summed, hatchery = read_escapement(sources)
    escapement = summed.escapement
    run = sources.series("run", spec.run) if spec.run else Series()
    indices = tuple(_index(sources, entry, escapement) for entry in spec.index)
    fisheries = read_fisheries(sources, escapement, run)
    check_against_run(sources, escapement, run, fisheries)
    inriver, covariates = read_inriver(sources, fisheries), read_covariates(sources)
    counts = (escapement, run, *(each.series for each in indices), *(each.series for each in inriver))
    years = sorted({year for series in counts for year in series.years})
    ages = river = previous = table = None
    female_share: ByYear = {}
    with gathered():
        ages = (unsampled_ages(spec.ages, years) or read_ages(sources, "ages", spec.ages)) if spec.ages else None
    with gathered():
        river = read_river(sources, spec.reconstruction) if spec.reconstruction else None
    with gathered():
        female_share = _female_share(sources)
    with gathered():
        previous = read_previous(sources, spec.previous) if spec.previous else None

    species = species_of(spec.species)
    skips_every_other_year = len(years) >= _FEWEST_TO_SHOW_A_LINE and len({year % 2 for year in years}) == 1
    if not line and not ages and species in (None, "pink") and skips_every_other_year:
        line = "odd" if years[0] % 2 else "even"
        sources.notes.append(f"Only {line} years are present, so this is read as one line of pink salmon.")
    if not ages and (line or species == "pink"):
        ages = fixed_age(PINK_AGE, years)
    calendar = build_calendar(escapement, indices, run, fisheries, ages, inriver, hatchery)
    with gathered():
        table = _brood_table(sources, calendar, female_share, "pink" if line else species or _species_in_name(spec))
    goals, finding, remove = read_goals(spec, origin, indices, line, sources.problems)
    prose = read_prose(spec.prose, sources.origin, sources.path, sources.cures, sources.problems)
    sources.problems.raise_any()
    if not years and not (river and river.counted) and not (spec.where or goals.goals):
        if spec.line in ("odd", "even") and (spec.escapement or spec.run):
            raise InputError(f"{origin}: there are no counts in {spec.line} years. Check line.")
        raise InputError(f"{origin}: there are no counts for this stock. Name a column of them in [escapement].")
    name = spec.name or identity
    stock = Stock(
        id=identity,
        name=name,
        origin=origin,
        spec=spec,
        kind=spec.model.kind or _kind(spec, table, escapement, run, fisheries, ages, calendar),
        species=species,
        line=line,
        listed_years=tuple(sorted(sources.listed)),
        escapement=escapement,
        female_share=female_share,
        indices=indices,
        run=run,
        fisheries=fisheries,
        ages=ages,
        river=river,
        calendar=calendar,
        brood_table=table,
        goals=goals,
        finding=finding,
        remove_goal=remove,
        prose=prose,
        previous=previous,
        readings=tuple(sources.readings),
        unread=sources.unread(),
        notes=tuple(dict.fromkeys([*draft.notes, *sources.notes])),
        inputs=sources.inputs,
        annotations=annotations(sources.counts, draft.goal_lines),
        table_name=draft.system,
        sheet_found=draft.table.sheet.grid.sheet if draft.table else None,
        streams=summed.streams,
        filling=summed.filling,
        inriver=inriver,
        covariates=covariates,
        hatchery=hatchery,
        cures=draft.cures,
    )
    return stock, sources


def _kind(
    spec: keys.StockFile,
    table: broods.BroodTable | None,
    escapement: Series,
    run: Series,
    fisheries: tuple[Fishery, ...],
    ages: Ages | None,
    calendar: Calendar,
) -> keys.Kind:
    """The state-space model wherever counts or ages are uncertain; else the brood table, if there is one."""
    if spec.reconstruction:
        return "state-space"
    if spec.recruits:
        return "brood-table"
    if not ages or not (fisheries or run):
        return "none"
    run_has_error = bool(set(run.cv) - repeated_years(escapement, run, fisheries))
    fishing_has_error = any(f.harvest.cv or f.rate.cv or f.kind != "yearly" for f in fisheries)
    inriver_has_error = any(count.cv or count.se for count in spec.inriver)
    uncertain = escapement.cv or run_has_error or inriver_has_error or spec.index or fishing_has_error
    ages_unknown = calendar.is_mostly_unaged(ages) and spec.model.spawners == "total"
    return "state-space" if uncertain or ages_unknown or not table else "brood-table"


def _index(sources: Sources, entry: keys.Index, escapement: Series) -> Index:
    reserved = (SPAWNERS, FEMALES, *(other.name.casefold() for other in sources.spec.index if other is not entry))
    if entry.name.casefold() in reserved:
        sources.problems.add(sources.origin, f'the index name "{entry.name}" is already in use. Choose another.')
    index = Index(entry, sources.series(f"index ({entry.name})", entry), {})
    ratios = {
        year: escapement.values[year] / count
        for year, count in index.series.positive.items()
        if entry.expand and year in escapement.positive and year in (entry.expansion_years or [year])
    }
    if unpaired := [year for year in entry.expansion_years or [] if year not in ratios and not sources.problems.found]:
        sources.problems.add(
            f'{sources.origin}, index "{entry.name}"',
            f"{unpaired[0]} is in expansion_years but lacks a count or a direct estimate. Remove it.",
        )
    for period in range(len(entry.periods) + 1):
        own = {year: ratio for year, ratio in ratios.items() if index.period(year) == period}
        if entry.expansion or own:
            index.expansions[period] = Expansion(entry.expansion, {}) if entry.expansion else Expansion.of(own)
    return index


def _female_share(sources: Sources) -> ByYear:
    spec = sources.spec
    females = spec.escapement.female_share if spec.escapement else None
    if spec.escapement and females:
        return sources.column("female share", sources.reader(females, spec.escapement), females.column, "rate")
    goals = [*spec.goal, *(finding for finding in spec.finding if isinstance(finding, Bounds))]
    if spec.model.spawners == "females" or any((goal.units or "").casefold() == FEMALES for goal in goals):
        raise InputError(f'{sources.origin}: females need escapement.female_share = {{ column = "..." }}. Add it.')
    return {}


def _species_in_name(spec: keys.StockFile) -> str | None:
    return name_key(spec.name).species if spec.name else None


def _brood_table(
    sources: Sources, calendar: Calendar, female_share: ByYear, species: str | None
) -> broods.BroodTable | None:
    spawners = calendar.spawners
    if sources.spec.model.spawners == "females":
        spawners = spawners.times(female_share)
    if sources.spec.recruits:
        last_year = max(calendar.spawners.years, default=0)
        return read_brood_table(sources, sources.spec.recruits, spawners.values, species, last_year)
    return broods.from_runs(spawners.values, calendar.run_at_age) if calendar.run_at_age else None
