"""Works out what a bare table holds, as the stock-file keys that would say so."""

import numpy as np

from escgoal.data.columns.ages import age_columns, year_kind
from escgoal.data.columns.arithmetic import sum_as_a_run
from escgoal.data.columns.streams import stream_columns
from escgoal.data.layouts import headers
from escgoal.data.layouts.age_headers import age_of, is_gilbert_rich
from escgoal.data.layouts.table import Table
from escgoal.data.recognise import ages as age_roles
from escgoal.data.recognise.columns import Columns, Roles, entries, is_elsewhere
from escgoal.data.recognise.escapement import ask_for_escapement, find_escapement, method_of
from escgoal.data.recognise.harvests import find_harvests
from escgoal.spec.cures import Value
from escgoal.spec.toml import Raw

# Returns that follow their own year's escapement this closely, and never fall under it, may be the run.
_FOLLOWS_AS_A_RUN = 0.85
_FEWEST_TO_TELL = 8
_MOSTLY_EMPTY = 4


def recognise(table: Table, given: Raw) -> Roles:
    """`given` with the series that it does not name added."""
    return _Recognition(Columns(table, given)).roles()


class _Recognition:
    def __init__(self, columns: Columns) -> None:
        self.columns, self.table, self.given = columns, columns.table, columns.given
        self.escapement = self._escapement()
        self.run, self.recruits = self._one("run"), self._one("recruits")
        is_run = self.recruits is not None and self._adds_up_as_a_run(self.recruits)
        self.harvests = find_harvests(
            columns, self.escapement, self.recruits if is_run and self.run is None else self.run
        )
        self.caught = self.harvests or columns.named("harvest")
        self.ages, self.by_brood = self._ages(is_run)
        is_in_doubt = not (columns.is_given("recruits") or self.by_brood or self._says_brood(self.recruits))
        if self.recruits is not None and is_in_doubt:
            self._tell_run_from_recruits(self.recruits, adds_up=is_run)

    def roles(self) -> Roles:
        columns, found = self.columns, self._returns()
        if not found or (self._says_brood(self.recruits) and year_kind(self.table) != "brood"):
            found |= self._calendar()
        if self.escapement is not None:
            method = method_of(columns.header(self.escapement))
            found["escapement"] = columns.measured("escapement", self.escapement) | columns.incomplete_flags()
            found["escapement"] |= {"method": method} if method else {}
        is_counted = columns.is_given("escapement") or columns.is_given("inriver")
        has_spawners = "escapement" in found or is_counted or found.get("index")
        if not has_spawners and not (found.get("run") and found.get("harvest")) and not columns.roles.questions.found:
            ask_for_escapement(columns)
        for role, keys in found.items():
            if isinstance(keys, dict) and isinstance(own := self.given.get(role), dict):
                has_own_error = bool({"cv", "se"} & set(own))
                found[role] = {k: v for k, v in keys.items() if not (k in ("cv", "se") and has_own_error)} | own
        columns.roles.keys = self.given | found
        return columns.roles

    def _escapement(self) -> int | None:
        streams = next((keys["streams"] for keys in entries(self.given, "escapement") if keys.get("streams")), None)
        if streams and "stock" in self.table.labels:
            own = {key: value for key, value in self.given["escapement"].items() if key != "streams"}
            self.columns.given = self.given | {"escapement": own}
        elif streams:
            columns, summed = self.columns, stream_columns(self.table, streams, self.columns.taken)
            columns.taken.update(summed)
            columns.taken.update(each.total for each in columns.sums.sums if set(each.parts) <= set(summed))
            names = {headers.own_words(columns.header(i)) for i in summed} - {frozenset()} if len(summed) > 1 else ()
            of_one = [i for i in columns.candidates("run") if headers.own_words(columns.header(i)) in names]
            columns.taken.update(of_one)
            if streams != "all":
                columns.taken.update(set(stream_columns(self.table, taken=columns.taken)) - set(columns.counts()))
        return find_escapement(self.columns)

    def _one(self, role: str) -> int | None:
        columns = self.columns
        found = [i for i in columns.candidates(role) if not self._is_sample_size(i)]
        found = [i for i in found if "index" not in headers.words(columns.header(i))]
        found = [i for i in found if role == "recruits" and self._says_brood(i)] or found
        if not self._is_of_hatchery_fish(self.escapement):
            found = [i for i in found if not self._is_of_hatchery_fish(i)]
        if not columns.is_given(role):
            found = found or (self._total_of_a_brood() if role == "recruits" else [])
            return columns.choose(role, found, {"If none is": self.table.ignoring(*found)} if found else {})
        columns.taken.update(found)
        return next(iter(columns.named(role)), None)

    def _says_brood(self, column: int | None) -> bool:
        return column is not None and "brood" in headers.words(self.columns.header(column))

    def _is_of_hatchery_fish(self, column: int | None) -> bool:
        return column is not None and "hatchery" in headers.words(self.columns.header(column))

    def _total_of_a_brood(self) -> list[int]:
        """In a table by brood year, a bare Total of columns that are neither ages nor anything else we know."""
        columns = self.columns
        if year_kind(self.table) != "brood":
            return []
        for found in columns.sums.sums:
            parts = list(map(columns.header, found.parts))
            are_unknown = not any(headers.is_known(part) or age_of(part) for part in parts)
            is_free = found.total not in columns.taken and self.escapement not in found.parts
            if headers.is_only_total(columns.header(found.total)) and are_unknown and is_free:
                why = f"it adds up {columns.table.listed(found.parts)} in a table by brood year"
                columns.roles.reasons.append(f"{columns.table.listed([found.total])} is the recruits, since {why}.")
                return [found.total]
        return []

    def _is_sample_size(self, column: int) -> bool:
        """N is the run in the department's web app, and the number of fish aged elsewhere."""
        if headers.key(self.columns.header(column)) != "n" or not self.columns.taken:
            return False
        counted, spawners = self.columns.sums.paired([column], [self.escapement or min(self.columns.taken)])
        return bool(len(counted)) and bool(np.median(counted / spawners) < 1)

    def _adds_up_as_a_run(self, column: int) -> bool:
        if (escapement := self.escapement) is None:
            return False
        by_rate = any(self.columns.sums.is_left_by_rate(escapement, column, i) for i in self.table.named("rate"))
        is_by_brood = year_kind(self.table) == "brood"
        return (by_rate and not is_by_brood) or sum_as_a_run(self.table, column, escapement) is not None

    def _ages(self, recruits_are_a_run: bool) -> tuple[list[int], bool]:
        """The columns of ages that the user did not name, and whether they are returns by brood year."""
        columns = self.columns
        if (
            columns.is_given("recruits")
            or columns.is_given("ages")
            or any(map(is_elsewhere, entries(self.given, "ages")))
        ):
            return [], False
        found = age_columns(self.table)
        ages = [i for i in found.ages if self.table.holds_numbers(i)]
        if not ages:
            return [], False
        runs = [[self.run]] if self.run is not None else []
        runs += [[self.escapement, *self.caught]] if self.caught and self.escapement is not None else []
        runs += [[self.recruits]] if recruits_are_a_run and self.recruits is not None else []
        by_brood = age_roles.are_returns(columns, ages, self.escapement, runs, self.recruits)
        if not by_brood and runs and self.recruits is not None and self._is_mostly_empty(self.recruits, ages):
            columns.roles.reasons.append(f"{self.table.listed([self.recruits])} is mostly empty, and is not used.")
            self.recruits = None
        if not by_brood and self.recruits is not None and not recruits_are_a_run and year_kind(self.table) == "brood":
            return ([] if found.doubt or not runs else ages), False
        if found.doubt:
            columns.roles.questions.found.append(found.question(self.table, "recruits" if by_brood else "ages"))
        elif is_gilbert_rich(dict(enumerate(self.table.headers))):
            columns.roles.reasons.append("The ages are Gilbert-Rich ages, whose first figure is the total age.")
        return ages, by_brood

    def _is_mostly_empty(self, column: int, beside: list[int]) -> bool:
        own, others = (np.count_nonzero(self.columns.sums.added(each)) for each in ([column], beside))
        return bool(_MOSTLY_EMPTY * own < others)

    def _tell_run_from_recruits(self, column: int, *, adds_up: bool) -> None:
        """Return means recruits in a brood table, and the run in a table of calendar years."""
        columns, kind = self.columns, year_kind(self.table)
        name = columns.table.listed([column])
        as_run, as_recruits = (
            columns.cures.set(f"{role}.column", self.table.name(column)) for role in ("run", "recruits")
        )
        choices = {"If it is each year's run": as_run, "If it is each brood's return": as_recruits}
        says_return = any(word.startswith("return") for word in headers.words(columns.header(column)))
        has_ages = bool(self.ages) or "ages" in self.given
        if says_return and (adds_up or kind == "calendar" or (has_ages and kind != "brood")):
            why = "it is the escapement plus the harvest" if adds_up else "the table is by calendar year"
            columns.roles.reasons.append(f"{name} is the run and not recruits, since {why}.")
            self.recruits, self.run = None, column if self.run is None else self.run
        elif adds_up:
            columns.ask(column, f"{name} is the escapement plus the harvest of its own row, as a run is.", choices)
        elif says_return and kind is None and self.run is None and self.escapement is not None:
            if self.caught and columns.sums.is_never_less([column], [self.escapement, *self.caught]):
                columns.ask(column, f"{name} is never under its own row's escapement plus harvest.", choices)
            elif self._follows_escapement(column, self.escapement) > _FOLLOWS_AS_A_RUN:
                columns.ask(column, f"{name} rises and falls with its own row's escapement, as a run does.", choices)

    def _follows_escapement(self, column: int, escapement: int) -> float:
        """The correlation; or 0 for what cannot be a run, being sometimes smaller or the escapement plus a yield."""
        sums = self.columns.sums
        has_yield = any(escapement in found.parts for found in sums.totalled_by(column))
        could_be_a_run = sums.is_never_less([column], [escapement]) and not has_yield
        return sums.correlation([column], [escapement], _FEWEST_TO_TELL) if could_be_a_run else 0.0

    def _returns(self) -> Raw:
        columns, total = self.columns, self.recruits
        if self.by_brood:
            names: list[Value] = [self.table.name(i) for i in self.ages]
            if total is not None and not columns.sums.agree([total], self.ages):
                choices = {"To use the total": columns.cures.set("recruits.column", self.table.name(total))}
                choices["To use the ages"] = columns.cures.set("recruits.columns", names)
                columns.ask(total, f"the age columns do not add up to {columns.table.listed([total])}.", choices)
            found = {"columns": names} | columns.error("recruits", total)
        elif total is not None:
            found = columns.measured("recruits", total)
        elif columns.is_given("recruits"):
            found = {}
        else:
            return {}
        return {"recruits": found}

    def _calendar(self) -> Raw:
        columns, found = self.columns, dict[str, object]()
        if self.run is not None:
            found["run"] = columns.measured("run", self.run)
        if harvest := self._harvest_entries():
            found["harvest"] = harvest
        if columns.is_given("inriver"):
            found["inriver"] = self._given_with_errors("inriver")
        indices = [i for i in columns.counts() if not _counts_jacks(columns.header(i))]
        if indices and "index" not in self.given:
            found["index"] = [{"name": self._unique_name(i)} | columns.measured("index", i) for i in indices]
        if self.ages or (columns.is_given("ages") and not is_elsewhere(self.given["ages"])):
            sizes = self.table.named("sample_size") or [i for i in columns.candidates("run") if self._is_sample_size(i)]
            found["ages"] = {"sample_size": self.table.name(sizes[0])} if sizes else {}
        return found

    def _unique_name(self, column: int) -> str:
        header, name = self.columns.header(column), self.table.name(column)
        return header if name == header else f"{header} ({name})".strip()

    def _given_with_errors(self, role: str) -> list[Raw]:
        """The entries that the user gave, each with any column of CVs or SEs that goes with it."""
        return [
            keys
            if is_elsewhere(keys) or not keys.get("column") or {"cv", "se"} & set(keys)
            else self.columns.error(role, self.table.column(str(keys["column"]))) | keys
            for keys in entries(self.given, role)
        ]

    def _harvest_entries(self) -> list[Raw]:
        columns = self.columns
        if columns.is_given("harvest"):
            return self._given_with_errors("harvest")
        found = [{"name": self._unique_name(i)} | columns.measured("harvest", i) for i in self.harvests]
        rates = [i for i in self.table.named("rate") if i in self.table.number_columns and i not in columns.taken]
        if len(found) == 1:
            found[0]["name"] = "harvest"
        elif not found and rates:
            cv = columns.error("rate", rates[0]).get("cv")
            found = [{"name": "harvest", "rate": self.table.name(rates[0])} | ({"rate_cv": cv} if cv else {})]
        elif not found and self.run is not None and (error := columns.error("harvest", None)).get("cv"):
            found = [{"name": "harvest"} | error]
        return found


def _counts_jacks(header: str) -> bool:
    return headers.own_words(header) in ({"jack"}, {"jacks"}) and headers.words(header)[0].startswith("jack")
