"""Written against 0.2.0, and run in a copy of this folder."""

import threading

import escgoal

(stock,) = escgoal.load("stock.toml", overrides={"sampler": None})
found = escgoal.assess(stock)
assert escgoal.tables(found)["parameters"].set_index("parameter").loc["S_msy", "median"] > 0
assert set(escgoal.charts(found)) == {"escapements", "curves", "recruitment", "profiles"}

options = {"out": "out", "settings": "escgoal.toml", "overrides": {"sampler": None}}
assert escgoal.memo("stock.toml", detail="full", formats=["html"], figures=True, **options).exit_status == 0
assert escgoal.report("stock.toml", formats=["html"], **options).warnings == []
assert escgoal.slides("stock.toml", **options).written[0].name == "slides.pptx"
assert escgoal.status("stock.toml", screen=[(4, 5), (5, 7)], formats=["html"], **options).written
assert escgoal.verify("report-review.pdf", keep="kept").differing == []

stop = threading.Event()
escgoal.preview("stock.toml", document="status", on_start=lambda _: stop.set(), stop=stop)
