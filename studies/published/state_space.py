"""The figures of the reports that fitted state-space models."""

from collections.abc import Iterator

from escgoal.analyses.sensitivity.refits import profiler_of
from studies.published.figures import Figure, assessed, printed, stock, within, worst


def _state_space(
    name: str, medians: dict[str, float], percents: tuple[str, str], ends: tuple[float, float]
) -> Iterator[Figure]:
    found = assessed(name).parameters
    absolute = {"ln_alpha": 0.12, "phi": 0.12, "sigma": 0.04}
    for key, value in medians.items():
        if key in absolute:
            yield Figure(key, value, found[key].median, absolute[key])
        else:
            yield within(
                key, value, found[key].median, 0.12 if key == "beta" else 0.08 if key.startswith("detect") else 0.06
            )
    for percent, value in zip(percents, ends, strict=True):
        yield within(f"S_msy, {percent}th percentile", value, found["S_msy"].quantiles[percent], 0.15)


def _chance(
    name: str, profile: str, share: int, at: float, value: float, tolerance: float | None = 0.05, note: str = ""
) -> Figure:
    a = assessed(name)
    profiler = profiler_of(a.fit, a.stock.units) if a.fit else None
    assert profiler
    ours = getattr(profiler.at([at])[0], profile)[share]
    return Figure(f"{profile.replace('_', ' ')}, {share}% of MSY, at {at:,}", value, ours, tolerance, note=note)


def _aerial_stock(
    name: str,
    yearly: float,
    counted: tuple[float, float],
    ratios: tuple[float, float],
    goal: tuple[int, int],
    met: int,
    area: tuple[float, ...],
) -> Iterator[Figure]:
    a = assessed(name)
    assert a.watershed and a.against_recommended
    for percent, value in zip(("5", "95"), counted, strict=True):
        yield within(
            f"S_msy_index, {percent}th percentile", value, a.parameters["S_msy_index"].quantiles[percent], 0.15
        )
    for table, key, ours in (("spawners", "year", a.history.escapement), ("returns", "brood_year", a.history.recruits)):
        rows = printed(name, table)
        yield worst(
            f"Yearly {table}", [within(f"{r[key]:.0f}", r["median"], ours[int(r[key])].median, yearly) for r in rows]
        )
    for scenario, ratio, value in zip(a.scenarios[1:], (0.8, 1.7), ratios, strict=False):
        assert scenario.S_msy_goal_units
        yield within(f"S_msy_index, mortality ratio {ratio}", value, scenario.S_msy_goal_units.median, 0.06)
    candidate = a.candidates[0]
    for end, value, bound in zip(("lower", "upper"), goal, (candidate.lower, candidate.upper), strict=True):
        yield Figure(
            f"Overfishing-risk rule, {end} bound", value, bound or 0, 25, note="Rounded to 25, so one step is allowed."
        )
    yield Figure("Years that met the new goal, of 33", met, len(a.against_recommended.met), 0)
    ends = (a.watershed.S_msy.low, a.watershed.S_msy.median, a.watershed.S_msy.high)
    for percent, value, end in zip((5, 50, 95), area, ends, strict=True):
        yield within(f"Watershed S_MSY, {percent}th percentile", value, end, 0.02)


def _empirical_broods(name: str) -> Iterator[Figure]:
    """Appendix F: the neighbour's exploitation unscaled, and its 1982-1998 mean for other broods."""
    plain = stock(
        name,
        harvest__mortality_ratio=None,
        harvest__average_years=[1982, 1998],
        ages__range=None,
        ages__average_years=[1998, 2007],
        scenario=None,
    )
    broods, rows = {brood.year: brood for brood in plain.pairs}, printed(name, "brood-table")
    for key, tolerance in (("spawners", 0.005), ("recruits", 0.03)):
        figures = [
            within(f"{r['brood_year']:.0f}", r[key], getattr(broods[int(r["brood_year"])], key), tolerance)
            for r in rows
        ]
        yield worst(
            f"Appendix F {key}", figures, "Our inputs are the printed, rounded ones." if key == "recruits" else ""
        )


def keta() -> Iterator[Figure]:
    name = "keta-chinook"
    medians = {
        "ln_alpha": 1.40,
        "beta": 0.0009,
        "phi": 0.49,
        "sigma": 0.51,
        "S_eq": 1812,
        "S_msy": 694,
        "S_msy_index": 249,
        "detectability_1": 0.36,
    }
    yield from _state_space(name, medians, ("5", "95"), (435, 1288))
    yield _chance(name, "optimal_yield", 80, 175, 0.87)
    yield _chance(name, "optimal_yield", 80, 400, 0.48)
    yield _chance(name, "overfishing", 80, 175, 0.13)
    yield from _aerial_stock(name, 0.08, (179, 436), (233, 263), (175, 400), 32, (382, 702, 1295))
    yield Figure("Expansion factor", 3.01, stock(name).indices[0].expansions[0].factor, 0.005)
    yield from _empirical_broods(name)


def blossom() -> Iterator[Figure]:
    name = "blossom-chinook"
    medians = {
        "ln_alpha": 1.40,
        "beta": 0.0011,
        "phi": 0.81,
        "sigma": 0.40,
        "S_eq": 1528,
        "S_msy": 571,
        "S_msy_index": 191,
        "detectability_1": 0.34,
    }
    yield from _state_space(name, medians, ("5", "95"), (333, 1133))
    yield within(
        "D",
        55,
        assessed(name).parameters["D"].median,
        None,
        "Gibbs sampling does not mix on D, and misses its long upper tail.",
    )
    yield _chance(name, "optimal_yield", 80, 150, 0.88)
    yield _chance(name, "optimal_yield", 80, 300, 0.53)
    yield _chance(name, "overfishing", 80, 150, 0.11)
    yield from _aerial_stock(name, 0.20, (122, 358), (182, 206), (150, 300), 24, (228, 428, 803))
    abridged = assessed(name).scenarios[3]
    assert abridged.S_msy_goal_units
    yield within("S_msy_index without 2004 and 2005", 192, abridged.S_msy_goal_units.median, 0.06)
    yield Figure("Expansion factor, 1998 and 2006", 3.87, stock(name).indices[0].expansions[0].factor, 0.005)
    yield Figure(
        "Expansion factor, four years",
        3.01,
        stock(name, index__expansion_years=None).indices[0].expansions[0].factor,
        0.005,
    )
    yield from _empirical_broods(name)


def _east_fork(name: str) -> Iterator[Figure]:
    medians = {"ln_alpha": 0.77, "beta": 7.06e-6, "phi": 0.44, "sigma": 0.69, "S_eq": 150_400, "S_msy": 62_920}
    yield from _state_space(name, medians, ("5", "95"), (42_200, 156_000))
    yield _chance(name, "optimal_yield", 80, 40_000, 0.70)
    yield _chance(name, "optimal_yield", 90, 40_000, 0.47)


def andreafsky() -> Iterator[Figure]:
    yield from _east_fork("andreafsky-chum")


def yukon() -> Iterator[Figure]:
    river = assessed("yukon-summer-chum").reconstruction
    assert river
    east, _, anvik, _ = river.substocks
    for label, table, column, ours, tolerance, relative in (
        ("East Fork run", "table2-east-fork", "run", east.run, 0.08, True),
        ("East Fork harvest rate", "table2-east-fork", "harvest_rate", east.harvest_rate, 0.02, False),
        ("Anvik run", "table3-upriver", "anvik_run", anvik.run, 0.05, True),
    ):
        rows = printed("andreafsky-chum", table)
        yield worst(
            label,
            [Figure(f"{r['year']:.0f}", r[column], ours[int(r["year"])].median, tolerance, relative) for r in rows],
        )
    for substock, share in zip(river.substocks, (0.07, 0.07, 0.44, 0.43), strict=True):
        assert substock.share
        yield Figure(f"Share, {substock.name}", share, substock.share.median, 0.02)
    yield from _east_fork("yukon-summer-chum")


def anchor() -> Iterator[Figure]:
    name = "anchor-chinook"
    medians = {"ln_alpha": 1.35, "beta": 1.104e-4, "phi": 0.23, "sigma": 0.17, "S_eq": 12_480, "S_msy": 5006}
    yield from _state_space(
        name, medians | {"detectability_1_1": 0.148, "detectability_1_2": 0.058}, ("10", "90"), (4155, 6248)
    )
    yield _chance(name, "optimal_yield", 90, 5000, 0.97)
    note = "The report prints neither early harvest CVs nor age sample sizes. JAGS on our inputs gives 0.69 and 0.50."
    yield _chance(name, "optimal_yield", 90, 3400, 0.60, None, note)
    yield _chance(name, "optimal_yield", 90, 6800, 0.60, None, "As above.")
    found = assessed(name).equilibrium
    assert found
    yield Figure("Equilibrium harvest", 1879, found.harvest, 1)
    for case, values in zip(found.cases, ((5801, 3812, 7966), (4914, 3162, 6923)), strict=True):
        assert case.S_msy and case.range_90
        for label, value, ours in zip(
            ("S_MSY", "90% of MSY from", "90% of MSY to"), values, (case.S_msy, *case.range_90), strict=True
        ):
            yield within(f"Equilibrium at ln alpha {case.ln_alpha}: {label}", value, ours, 0.007)
