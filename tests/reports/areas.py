"""A small invented area, and ways to load it."""

from escgoal.api.editions import Inputs
from escgoal.api.steps import Outcome
from escgoal.data.settings import Settings
from escgoal.spec.overrides import parse
from escgoal.spec.settings import SettingsFile

HEAD = "System,Lower,Upper,Type,Initial Year,2018,2019,2020,2021,2022,2023,2024"
ROWS = {
    "COHO SALMON": None,
    "Alder Creek": "1000,2000,SEG,2010,1500,900,800,2500,700,600,950",
    "Birch River": "500,,LB SEG,2021,300,400,450,520,480,700,650",
    "PINK SALMON": None,
    "Cedar Bay (even)": "20000,40000,SEG,2016,25000,,15000,,30000,,45000",
    "Cedar Bay (odd)": "30000,60000,SEG,2016,,35000,,28000,,61000,",
    "SOCKEYE SALMON": None,
    "Alder Creek ": "8000,16000,BEG,2015,9000,10000,17000,8000,12000,NA,11000",
    "Dogwood Lake": "3000,6000,SEG,2012,NA,NA,NA,NA,NA,NA,NA",
}


def area_table(findings=None, column="Recommendation"):
    """With `findings`, by row name, in a last column. The sockeye of Alder Creek have a space after their name."""
    lines = [HEAD + (f",{column}" if findings is not None else "")]
    for name, cells in ROWS.items():
        last = f',"{findings.get(name, "")}"' if findings is not None and cells else ""
        lines.append(f"{name.strip()},{cells}{last}" if cells else name)
    return "\n".join(lines) + "\n"


def reviewed(*paths, findings=None, cures=(), **review):
    """The stocks under review, by system and species, and the warnings."""
    outcome, settings = (
        Outcome(),
        Settings(SettingsFile(review={"quiet": ["findings.no-reason"], **review}), None, None, ()),
    )
    stocks = Inputs(paths, parse(cures), findings=findings).read_stocks(settings, outcome)
    assert outcome.problems == []
    return {" ".join(filter(None, [s.system, s.species, s.line])): s for s in stocks}, outcome.warnings
