"""Written against 0.1.0, and run in a copy of this folder."""

import escgoal

(stock,) = escgoal.load("stock.toml", overrides={"model.errors": "independent", "sampler": None})
found = escgoal.assess(stock, cache=True)
assert found.converged and found.fit.posterior["S_msy"].ndim == 1
assert escgoal.results(found)["parameters"]["S_msy"]["median"] == found.parameters["S_msy"].median

options = {"out": "out", "formats": ["html"], "settings": "escgoal.toml", "overrides": {"sampler": None}}
assert escgoal.memo(["stock.toml"], seed=2, jobs=1, progress=False, **options).exit_status == 0
assert escgoal.report("stock.toml", review=False, **options).problems == []
assert escgoal.status("stock.toml", year=2015, screen=(4, 5), **options).written
assert escgoal.fit("stock.toml", out="fitted").unconverged == ["Stored Creek"]
assert escgoal.init("broods.csv", out="begun")[0].name == "stock.toml"
try:
    escgoal.load("absent.csv")
except escgoal.InputError as error:
    assert "absent.csv" in error.problems[0]
