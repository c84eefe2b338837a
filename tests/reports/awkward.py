"""Stocks that strain the prose and the figures."""

import numpy as np

from studies import simulate

GOAL = '[[goal]]\ntype = "{}"\nlower = {}\n{}since = {}\n'


def goal(kind, lower, upper=None, since=1990):
    return GOAL.format(kind, lower, f"upper = {upper}\n" if upper else "", since)


def write_all(folder):
    rng = np.random.default_rng(11)

    def add(key, name, rows=None, extra="", truth=None, years=30, runs=False):
        table = folder / key / "data.csv"
        if truth:
            (simulate.run_table if runs else simulate.brood_table)(table, simulate.population(truth, years, rng), rng)
        else:
            table.parent.mkdir(parents=True)
            table.write_text(rows, encoding="utf-8")
        (table.parent / "stock.toml").write_text(f'name = "{name}"\nfile = "data.csv"\n{extra}', encoding="utf-8")

    def pairs(productivity):
        sizes = rng.uniform(500, 5000, 25)
        returns = sizes * np.exp(productivity(sizes) + rng.normal(0, 0.25, 25))
        rows = (f"{1990 + i},{s:.0f},{r:.0f}\n" for i, (s, r) in enumerate(zip(sizes, returns, strict=True)))
        return "year,spawners,recruits\n" + "".join(rows)

    add("eight-years", "Eight Year Creek", truth=simulate.Truth(), years=8, extra=goal("SEG", 5000, 9000, 2019))
    add("failing", "Failing Creek", pairs(lambda s: -0.6 - 5e-5 * s), goal("BEG", 1000, 2000))
    add("no-crowding", "Boundless River", pairs(lambda s: 1 + 0 * s))
    add("tiny", "Trickle Creek", truth=simulate.Truth(beta=0.025), extra=goal("SEG", 20) + "[finding]\nremove = true\n")
    huge = goal("BEG", 10_000_000, 20_000_000) + goal("OEG", 12_000_000, 30_000_000, 2010)
    add("huge", "Great River", truth=simulate.Truth(beta=4e-8), extra=huge + "[analysis]\noutlook = true\n", runs=True)
    name = "Upper Middle North Fork of the Little West Branch of the Long Name River and its lakes, early-run salmon"
    add("long-name", name, truth=simulate.Truth(), extra='[model]\ncurve = "beverton-holt"\nerrors = "random-walk"\n')
    add("unconverged", "Hasty Creek", truth=simulate.Truth(), extra="[sampler]\nmax_draws = 20\nattempts = 1\n")
    add("one-count", "Lone Creek", "year,escapement\n2019,40\n", goal("SEG", 40, None, 2019))
    counts = "year,escapement\n2010,0\n2011,55\n2012,>20\n2013,\n2014,90\n2015,>70\n2016,31\n2017,400\n2018,12\n"
    add("patchy", "Patchy Creek", counts, goal("SEG", 30, 80, 2012) + "until = 2016\n[analysis]\nrisk = true\n")
    return folder
