"""Works out what a bare table holds, as the stock-file keys that would say so."""

import math
from difflib import get_close_matches
from statistics import correlation, median

from escgoal.data.ages import age_columns
from escgoal.data.problems import Problems
from escgoal.data.spec.toml import Raw
from escgoal.data.tables import cells, headers
from escgoal.data.tables.table import Table

_INITIALS = {
    "recruits": ("r", "rec"),
    "escapement": ("e", "s", "esc"),
    "run": ("n", "run"),
    "harvest": ("h", "c", "catch"),
}
_ONE_STOCK = "Give each its own header, or if they are different stocks, make one table with a stock column."


def recognise(table: Table, given: Raw) -> Raw:
    """`given` with the series that it does not name added. What it names is never second-guessed."""
    return _Layout(table, given).keys()


class _Layout:
    def __init__(self, table: Table, given: Raw) -> None:
        self.table, self.given, self.problems = table, given, Problems()
        sections = [given.get(role) for role in ("escapement", "recruits", "run")]
        sections += [*_entries(given, "harvest"), *_entries(given, "index")]
        self.taken = {table.year_column} | {
            table.column(str(keys["column"]))
            for keys in sections
            if isinstance(keys, dict) and keys.get("column") and "file" not in keys
        }

    def keys(self) -> Raw:
        escapement, run = self._escapement(), self._one("run")
        harvests = self._harvests()
        recruits = self._one("recruits")
        section = self.given.get("recruits")
        named_recruits = isinstance(section, dict) and bool(section.get("column") or section.get("columns"))
        named_ages = isinstance(self.given.get("ages"), dict) and bool({"columns", "file"} & set(self.given["ages"]))
        ages = {} if named_recruits or named_ages else age_columns(self.table)
        ages = {i: age for i, age in ages.items() if self.table.holds_numbers(i)}
        by_brood = bool(ages) and self._ages_are_returns(list(ages), escapement, recruits, run, harvests)
        if (
            recruits is not None
            and not named_recruits
            and self._is_run(recruits, escapement, harvests, bool(ages), by_brood)
        ):
            recruits, run = None, recruits if run is None else run
        found: Raw = {}
        if escapement is not None:
            found["escapement"] = self._measured("escapement", escapement) | self._counting(escapement)
        if by_brood:
            found["recruits"] = self._returns(list(ages), recruits) | self._error("recruits", recruits)
        elif recruits is not None:
            found["recruits"] = self._measured("recruits", recruits)
        else:
            found |= self._calendar(run, harvests, bool(ages))
        if escapement is None and not found.get("index") and not (found.get("run") and found.get("harvest")):
            self._no_escapement()
        self.problems.raise_any()
        for role, keys in found.items():
            if isinstance(keys, dict) and isinstance(own := self.given.get(role), dict):
                found[role] = {
                    k: v for k, v in keys.items() if not (k in ("cv", "se") and {"cv", "se"} & set(own))
                } | own
        return self.given | found

    def _candidates(self, role: str) -> list[int]:
        return [
            i
            for i, header in enumerate(self.table.headers)
            if i not in self.taken and headers.could_be(header, role) and self.table.holds_numbers(i)
        ]

    def _one(self, role: str, candidates: list[int] | None = None) -> int | None:
        section = self.given.get(role)
        if isinstance(section, dict) and section.get("column"):
            return None if "file" in section else self.table.column(str(section["column"]))
        if isinstance(section, dict) and section.get("columns"):
            return None
        found = self._candidates(role) if candidates is None else candidates
        if role == "run":
            found = [i for i in found if not self._is_sample_size(i)]
        if len(found) > 1:
            names = [f'"{self.table.headers[i]}"' for i in found]
            self.problems.add(
                self.table.label,
                f"the columns {', '.join(names[:-1])} and {names[-1]} could each be the {role}. "
                + (f"Say which, as with --set {role}.column={names[0]}." if len(set(names)) > 1 else _ONE_STOCK),
            )
        self.taken.update(found[:1])
        return found[0] if found else None

    def _escapement(self) -> int | None:
        counts = [i for i in self._candidates("count") if not self._other_role(i)]
        if (named := self._candidates("escapement")) or any(
            "column" in keys for keys in _entries(self.given, "escapement")
        ):
            return self._one("escapement", named)
        for header in self.table.headers if counts else ():
            if not headers.is_known(header) and get_close_matches(
                headers.key(header), ("escapement", "spawners"), cutoff=0.8
            ):
                cure = f'If so, mend it; if not, --set escapement.column="{self.table.headers[counts[0]]}".'
                self.problems.add(self.table.label, f'the header "{header}" may be a misspelt escapement. {cure}')
            elif headers.could_be(header, "harvest") and {"above", "upstream", "upriver"} & set(headers.words(header)):
                self.problems.add(
                    self.table.label,
                    f'the fish in "{header}" may also be in "{self.table.headers[counts[0]]}". Add a column Escapement '
                    "that is the count less those fish, or if it already is, head it Escapement.",
                )
        return self._one("escapement", counts)

    def _other_role(self, column: int) -> bool:
        return any(headers.could_be(self.table.headers[column], role) for role in ("harvest", "run", "recruits"))

    def _no_escapement(self) -> None:
        if not any("escapement.column" in problem for problem in self.problems.found):
            names = ", ".join(h for i, h in enumerate(self.table.headers) if h and i != self.table.year_column)
            self.problems.add(
                self.table.label,
                f"no column of numbers reads as escapement or spawners (the columns are {names}). "
                'Say which it is with --set escapement.column="...".',
            )

    def _harvests(self) -> list[int]:
        if any(keys.get("column") for keys in _entries(self.given, "harvest")):
            return []
        found = self._candidates("harvest")
        self.taken.update(found)
        for whole in found if len(found) > 1 else []:
            if self._agree([whole], [i for i in found if i != whole]):
                return [whole]
        plain = [i for i in found if set(headers.words(self.table.headers[i])) <= {"total", "harvest", "catch"}]
        if plain and len(found) > 1 and "recruits" not in self.given:
            self.problems.add(
                self.table.label,
                f'"{self.table.headers[plain[0]]}" may or may not include the other harvest columns. '
                f'Say which to use, as with --set harvest.column="{self.table.headers[plain[0]]}".',
            )
        return found

    def _sums(self, columns: list[int]) -> list[float]:
        decimal = self.given.get("decimal") or self.table.decimal or "."
        return [
            sum(number.value for i in columns if (number := cells.number_of(row.cells[i], decimal)))
            for row in self.table.rows[:500]
        ]

    def _paired(self, first: list[int], second: list[int]) -> list[tuple[float, float]]:
        return [(a, b) for a, b in zip(self._sums(first), self._sums(second), strict=True) if a > 0 and b > 0]

    def _agree(self, first: list[int], second: list[int]) -> bool:
        pairs = self._paired(first, second)
        return bool(pairs) and sum(abs(a - b) <= 0.005 * a + 1 for a, b in pairs) >= 0.8 * len(pairs)

    def _is_sample_size(self, column: int) -> bool:
        """N is the run in the department's web app, and the number of fish aged elsewhere."""
        if headers.key(self.table.headers[column]) != "n":
            return False
        others = [i for i in self.taken if i not in (None, self.table.year_column, column)]
        pairs = self._paired([column], others[:1]) if others else []
        return bool(pairs) and median(n / other for n, other in pairs) < 1

    @property
    def _brood_years(self) -> bool:
        key = headers.key(self.table.headers[self.table.year_column or 0])
        return "brood" in key or key == "by"

    def _is_run(self, column: int, escapement: int | None, harvests: list[int], ages: bool, by_brood: bool) -> bool:
        """Return means recruits in a brood table and the run in a table of calendar years."""
        if by_brood or not any(word.startswith("return") for word in headers.words(self.table.headers[column])):
            return False
        added_up = escapement is not None and bool(harvests) and self._agree([column], [escapement, *harvests])
        calendar = headers.key(self.table.headers[self.table.year_column or 0]) in (
            "returnyear",
            "runyear",
            "calendaryear",
        )
        return added_up or calendar or (ages and not self._brood_years)

    def _ages_are_returns(
        self, ages: list[int], escapement: int | None, recruits: int | None, run: int | None, harvests: list[int]
    ) -> bool:
        if "ages" in self.given or "recruits" in self.given:
            return "recruits" in self.given
        sums = [total for total in self._sums(ages) if total]
        if not sums or all(0.9 <= total <= 1.1 or 90 <= total <= 110 for total in sums[: len(sums) * 4 // 5 + 1]):
            return False
        if self._brood_years or all(headers.words(self.table.headers[i])[0].startswith("r") for i in ages):
            return True
        if escapement is None or self._agree(ages, [escapement]) or (run is not None and self._agree(ages, [run])):
            return False
        if harvests and self._agree(ages, [escapement, *harvests]):
            return False
        pairs = self._paired(ages, [escapement])
        if not pairs or median(total / spawners for total, spawners in pairs) < 0.4:
            return False
        logs = [[math.log(value) for value in side] for side in zip(*pairs, strict=True)]
        tracks = len(pairs) > 5 and min(map(len, map(set, logs))) > 1 and correlation(*logs) > 0.7
        if (tracks and all(total >= spawners for total, spawners in pairs)) or (recruits is None and (run or harvests)):
            self.problems.add(
                self.table.label,
                "the age columns could be returns by brood year or fish by calendar year. For returns, head the "
                "first column Brood year; for calendar years, --set ages.fill=average.",
            )
        return True

    def _returns(self, ages: list[int], total: int | None) -> Raw:
        if total is not None and not self._agree([total], ages):
            self.problems.add(
                self.table.label,
                f'the age columns do not add up to "{self.table.headers[total]}". Mend them, or say which to use: '
                f'--set recruits.column="{self.table.headers[total]}", or recruits.columns for the ages.',
            )
        return {"columns": [self.table.headers[i] for i in sorted(ages)]}

    def _calendar(self, run: int | None, harvests: list[int], ages: bool) -> Raw:
        found: Raw = {}
        if run is not None:
            found["run"] = self._measured("run", run)
        entries = [{"name": self.table.headers[i]} | self._measured("harvest", i) for i in harvests]
        rates = [i for i in self.table.named("rate") if self.table.holds_numbers(i)]
        if len(entries) == 1:
            entries[0]["name"] = "harvest"
        elif not entries and rates:
            cv = self._error("rate", rates[0]).get("cv")
            entries = [{"name": "harvest", "rate": self.table.headers[rates[0]]} | ({"rate_cv": cv} if cv else {})]
        elif not entries and run is not None and (error := self._error("harvest", None)).get("cv"):
            entries = [{"name": "harvest"} | error]
        if own := [keys for keys in _entries(self.given, "harvest") if keys.get("column") and "file" not in keys]:
            found["harvest"] = [self._error("harvest", self.table.column(str(k["column"]))) | k for k in own]
        elif entries:
            found["harvest"] = entries
        indices = [i for i in self._candidates("count") if not self._other_role(i)]
        if indices and "index" not in self.given:
            found["index"] = [{"name": self.table.headers[i]} | self._measured("index", i) for i in indices]
        if ages:
            sizes = self.table.named("sample_size") or [
                i for i in self._candidates("run") if headers.key(self.table.headers[i]) == "n"
            ]
            found["ages"] = {"sample_size": self.table.headers[sizes[0]]} if sizes else {}
        return found

    def _measured(self, role: str, column: int) -> Raw:
        return {"column": self.table.headers[column]} | self._error(role, column)

    def _error(self, role: str, column: int | None) -> Raw:
        """The column of CVs or SEs that goes with a series: named after it, or unnamed and just to its right."""
        own = headers.bare_key(self.table.headers[column]) if column is not None else None
        found: Raw = {}
        for i, header in enumerate(self.table.headers):
            if (error := headers.error_of(header)) and self.table.holds_numbers(i):
                kind, rest = error
                several = role == "harvest" and len(self._candidates_of("harvest")) > 1
                generic = not several and (
                    rest in _INITIALS.get(role, ())
                    or headers.key(rest) in (role, "spawners" * (role == "escapement") or role)
                )
                if headers.bare_key(rest) == own or generic or (not rest and column == i - 1):
                    found.setdefault(kind, header)
        return {"cv": found["cv"]} if "cv" in found else found

    def _candidates_of(self, role: str) -> list[str]:
        return [header for header in self.table.headers if headers.could_be(header, role)]

    def _counting(self, column: int) -> Raw:
        flags = [i for i in self.table.named("incomplete") if self._is_flag(i)]
        found: Raw = {"incomplete": self.table.headers[flags[0]]} if flags else {}
        if methods := {"weir", "tower", "sonar", "aerial"}.intersection(headers.words(self.table.headers[column])):
            found["method"] = min(methods).replace("aerial", "aerial survey")
        return found

    def _is_flag(self, column: int) -> bool:
        return len({row.cells[column] for row in self.table.rows}) <= 4 and max(self._sums([column])) <= 1


def _entries(given: Raw, role: str) -> list[Raw]:
    entries = given.get(role, [])
    return [keys for keys in (entries if isinstance(entries, list) else [entries]) if isinstance(keys, dict)]
