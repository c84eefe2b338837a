"""The published figures of the two reports that used least squares."""

import dataclasses
import math
from collections.abc import Iterator

from escgoal.analyses.classical import forms, ricker, yields
from escgoal.analyses.goals import status
from escgoal.spec.analyses import Simulation
from escgoal.stock.goals import Goal
from studies.published.figures import Figure, printed, stock, within, worst

# Tables 1 and 3: each form's coefficients with their P-values (0 for <0.001), then R², AIC and the white-noise P.
_KENAI = {
    (1969, 1999): {
        "general-ricker": (
            {"alpha": (2.34, 0.113), "beta1": (3.33e-4, 0.627), "gamma": (0.92, 0.771)},
            0.567,
            51.42,
            0.416,
        ),
        "ricker": ({"alpha": (1.92, 0), "beta1": (5.10e-4, 0.105)}, 0.567, 49.42, 0.457),
        "cushing": ({"alpha": (2.92, 0), "gamma": (0.79, 0.116)}, 0.564, 49.60, 0.334),
        "main-effects": (
            {"alpha": (2.04, 0), "beta1": (2.86e-4, 0.407), "beta2": (4.65e-4, 0.170)},
            0.595,
            49.39,
            0.471,
        ),
        "general-interaction": (
            {"alpha": (1.69, 0.092), "beta3": (9.02e-7, 0.055), "gamma": (1.04, 0.818)},
            0.618,
            47.53,
            0.633,
        ),
        "interaction": ({"alpha": (1.91, 0), "beta3": (8.27e-7, 0.012)}, 0.618, 45.50, 0.608),
    },
    (1979, 1999): {
        "general-ricker": (
            {"alpha": (5.21, 0.436), "beta1": (2.78e-4, 0.879), "gamma": (0.41, 0.628)},
            0.177,
            41.10,
            0.444,
        ),
        "ricker": ({"alpha": (2.00, 0), "beta1": (5.79e-4, 0.202)}, 0.168, 39.24, 0.459),
        "cushing": ({"alpha": (4.25, 0.033), "gamma": (0.59, 0.174)}, 0.176, 38.99, 0.465),
        "main-effects": (
            {"alpha": (2.43, 0), "beta1": (3.72e-4, 0.372), "beta2": (9.17e-4, 0.034)},
            0.356,
            35.96,
            0.140,
        ),
        "general-interaction": (
            {"alpha": (0.32, 0.893), "beta3": (1.44e-6, 0.027), "gamma": (1.30, 0.458)},
            0.376,
            35.28,
            0.223,
        ),
        "interaction": ({"alpha": (2.07, 0), "beta3": (1.10e-6, 0.011)}, 0.376, 33.80, 0.381),
    },
}


def anvik() -> Iterator[Figure]:
    name = "anvik-chum"
    base = stock(name)
    cases = {"model1": base.scenarios[0], "model2": None, "model3": base.scenarios[1]}
    for (model, scenario), total, females in zip(
        cases.items(), (425_914, 517_827, 567_684), (240_592, 288_298, 312_565), strict=True
    ):
        own, changes = (scenario.stock, scenario.changes) if scenario else (base, {})
        assert own.brood_table
        for label, table, ours in (
            ("runs", "table2-runs", own.calendar.run),
            ("recruits", "table8-9-recruits", own.brood_table.recruits),
        ):
            yield worst(
                f"{model} {label}",
                [within(f"{r['year']:.0f}", r[model], ours[int(r["year"])], 0.002) for r in printed(name, table)],
            )
        for label, value, fitted, tolerance in (
            ("", total, own, 0.001),
            (", females", females, stock(name, model__spawners="females", **changes), 0.002),
        ):
            fit = ricker.regression(fitted)
            assert fit and fit.S_msy
            yield within(f"{model} S_MSY{label}", value, fit.S_msy, tolerance)
    by_age = [
        Figure(f"{r['year']:.0f}, age {age}", r[f"age{age}"], base.calendar.run_at_age[int(r["year"])][age], 350)
        for r in printed(name, "table6-run-by-age")
        for age in (3, 4, 5, 6)
    ]
    note = "Some years' printed age percents add to 99.9 or 100.1. We rescale them to 100 and the report did not."
    yield dataclasses.replace(worst("Run by age", by_age, note), known_miss=450)
    fit, (low, high) = ricker.regression(base), ricker.classical(base, 200_000).S_msy_interval
    assert fit and fit.MSY and fit.adjusted_r2 and low and high
    yield within("Corrected alpha", 3.5973, math.exp(fit.ln_alpha_corrected), 0.001)
    yield within("beta", 1.0205e-6, fit.beta, 0.001)
    yield within("MSY", 580_322, fit.MSY, 0.001)
    yield Figure("Adjusted R²", 0.266, fit.adjusted_r2, 0.001)
    yield within("Bootstrap S_MSY, 5th percentile", 390_611, low, 0.05)
    yield within("Bootstrap S_MSY, 95th percentile", 819_490, high, 0.05)
    shares = base.scenarios[3].stock.fisheries[0]
    yield Figure("Share of the Pilot Station count", 0.528, shares.share, 0.001)
    for goal, counts in (
        (Goal("BEG", 400_000, 800_000), (5, 12, 10)),
        (Goal("BEG", 230_000, 460_000, "females"), (7, 10, 10)),
    ):
        tally = status.against(base, goal)
        for outcome, count in zip(("below", "within", "above"), counts, strict=True):
            yield Figure(f"Years {outcome}, {goal.units}", count, len(getattr(tally, outcome)), 0)


def _kenai_forms(years: tuple[int, int]) -> Iterator[Figure]:
    fits = forms.comparison(stock("kenai-sockeye", model__years=list(years))).fits
    groups: dict[str, list[Figure]] = {"coefficients": [], "P-values": [], "R²": [], "AIC": [], "white-noise P": []}
    for form, (terms, r2, aic, noise) in _KENAI[years].items():
        fit = fits[form]
        for term, (value, p) in terms.items():
            last_digit = 0.01 if abs(value) > 0.1 else 10 ** (math.floor(math.log10(value)) - 2)
            groups["coefficients"].append(
                within(f"{form} {term}", value, abs(fit.coefficients[term].estimate), last_digit / value)
            )
            groups["P-values"].append(Figure(f"{form} {term}", p, fit.coefficients[term].p or 0, 0.001))
        groups["R²"].append(Figure(form, r2, fit.r2, 0.001))
        groups["AIC"].append(Figure(form, aic, fit.aic, 0.3))
        groups["white-noise P"].append(Figure(form, noise, fit.white_noise_p, 0.001))
    for label, figures in groups.items():
        note = "The report's software adds a small constant to AIC; the ranking is the same." if label == "AIC" else ""
        if label == "coefficients" and years[0] == 1979:
            note = "Sizes are compared: the general Ricker beta is negative here, and is printed without its sign."
        yield worst(f"{years[0]}-{years[1]} {label}", figures, note)


def kenai() -> Iterator[Figure]:
    name = "kenai-sockeye"
    for years in _KENAI:
        yield from _kenai_forms(years)
    whole = {"recruits__column": "recruits_with_1968"}
    found = forms.comparison(stock(name, **whole, analysis__comparison={"spawners_before": 0}))
    knives = [
        (r, form, found.jackknife[form].get(int(r["omitted"])))
        for r in printed(name, "table2-jackknife")
        for form in found.jackknife
    ]
    yield worst(
        "Jackknife P-values",
        [Figure(f"{r['omitted']:.0f}, {form}", r[f"{form}_p"], c.p or 0, 0.002) for r, form, c in knives if c],
    )
    estimates = [
        within(f"{r['omitted']:.0f}, {form}", abs(r.get(f"{form}_beta") or r["cushing_gamma"]), c.estimate, 0.01)
        for r, form, c in knives
        if c
    ]
    yield worst("Jackknife estimates", estimates, "The 1968 return is not printed; 916,000 is implied.")
    for form, value, recomputed in (
        ("linear", 25.10, 25.34), ("ricker", 22.88, 23.41),
        ("main-effects", 20.99, 22.10), ("full-interaction", 20.10, 21.28), ("interaction", 20.10, 21.41),
    ):  # fmt: skip
        ours = found.fits[form].negative_log_likelihood
        yield Figure(
            f"Table 4 -ln L, {form}",
            value,
            ours,
            None,
            note="Table 4 does not follow from the printed data." if form == "linear" else "",
        )
        yield Figure(f"Table 4 -ln L, {form}, recomputed independently", recomputed, ours, 0.01)
    yield within(
        "Table 4 Ricker S_MSY, recomputed independently",
        1_284_000,
        found.fits["ricker"].S_msy or 0,
        0.001,
        "Printed: 1,333,000.",
    )

    counts, means = [], []
    for row in printed(name, "table6-8-markov"):
        span = [int(year) for year in row["brood_years"].split("-")]
        table = yields.markov_table(stock(name, **whole, model__years=span), 200_000)
        lower = 1000 * int(row["interval_k"].lstrip(">").split("-")[0])
        interval = next(interval for interval in table if interval.lower == lower)
        label = f"{row['brood_years']}, {row['interval_k']}"
        if span[1] == 1993 and lower in (500_000, 600_000):
            note = "Table 6 used an earlier return for 1993, and its 500-700 row holds a fifth brood."
            yield Figure(f"Markov yield, {label}", row["yield_k"], interval.mean_yield / 1000, None, note=note)
        else:
            counts.append(Figure(label, row["n"], interval.n, 0))
            means.append(within(label, row["yield_k"], interval.mean_yield / 1000, 0.002))
    yield worst("Markov tables, broods", counts)
    yield worst("Markov tables, mean yield in thousands", means)

    simulated = yields.yield_risk(stock(name), Simulation(yield_floor=1_000_000, step=50_000))
    note = "The report does not specify its simulator. Ours is the closed form for lognormal errors."
    row = next(r for r in printed(name, "table5-simulation") if r["spawners_k"] == 700)
    yield Figure(
        "Table 5 escapement of peak yield",
        675_000,
        simulated.peak.spawners,
        75_000,
        note="Printed peaks are 600,000 to 750,000.",
    )
    yield within(
        "Table 5 mean yield at 700,000, thousands",
        row["yield_69_99"],
        simulated.constant[13].mean_yield / 1000,
        0.07,
        note,
    )
    yield Figure(
        "Table 5 risk at 700,000",
        row["risk_69_99"],
        simulated.constant[13].risk,
        None,
        note="As above, so no escapement meets the 6% rule.",
    )
    # The diagonal of Table 9 follows the 1979-1999 column of Table 5, so those are the broods behind it.
    simulated = yields.yield_risk(
        stock(name, model__years=[1979, 1999]), Simulation(yield_floor=1_000_000, step=50_000)
    )
    pairs = {(policy.spawners / 1000, policy.other / 1000): policy for policy in simulated.alternating}
    rows = [(r, pairs[r["spawners_k"], r["previous_spawners_k"]]) for r in printed(name, "table9-10-alternating")]
    gaps = sorted(rows, key=lambda pair: abs(pair[1].mean_yield / 1000 / pair[0]["yield_k"] - 1))
    row, policy = gaps[len(gaps) // 2]
    yield within(
        "Table 9 alternating yield, median difference of 91 cells", row["yield_k"], policy.mean_yield / 1000, 0.08
    )
    row, policy = sorted(rows, key=lambda pair: abs(pair[1].risk - pair[0]["risk_pct"] / 100))[len(rows) // 2]
    yield Figure("Table 10 alternating risk, median difference of 91 cells", row["risk_pct"] / 100, policy.risk, 0.03)
    row, policy = gaps[-1]
    yield within(
        "Table 9, largest difference",
        row["yield_k"],
        policy.mean_yield / 1000,
        None,
        "The two part most where mean yield is lowest.",
    )
