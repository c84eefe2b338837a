"""Changes to a stock file's keys, from --set and from scenarios."""

import copy
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from escgoal.problems import InputError, suggestion
from escgoal.spec.toml import Raw

Overrides = Mapping[str, Any]

_LISTS = ("index", "inriver", "covariate", "harvest", "goal", "scenario", "reach", "count")
_PRIORS = ("detectability", "sigma", "mortality_ratio", "run_sigma", "fork_sigma")
_NAMES = ("name", "sheet", "column", "file", "year", "area", "range", "skip", "accept", "ignore", "missing", "was")
# Each --set of these adds to the list, so that several cures can be pasted one after another.
_GROWING = ("skip", "accept", "ignore", "missing", "quiet")


def parse(assignments: Iterable[str]) -> dict[str, Any]:
    """KEY=VALUE pairs. A value is TOML where it reads as TOML and text otherwise; an empty one removes the key."""
    parsed: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals or not key:
            raise InputError(f"--set {assignment}: write it as KEY=VALUE, such as model.errors=independent.")
        try:
            value = tomllib.loads(f"value = {text}")["value"] if text else None
        except tomllib.TOMLDecodeError:
            value = text
        parts = re.split(r"[.:]", key)
        is_name = parts[-1] in _NAMES or bool({"where", "read_as"} & set(parts[:-1]))
        is_list = isinstance(value, list) and parts[-1] in ("range", *_GROWING)
        if is_name and not is_list and not isinstance(value, str | None):
            value = text
        parsed[key] = _added(parsed.get(key), value) if parts[-1] in _GROWING and value is not None else value
    return parsed


def _added(earlier: Any, value: Any) -> list[Any]:
    lists = [each if isinstance(each, list) else [each] for each in (earlier, value) if each is not None]
    return [item for each in lists for item in each]


def flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A scenario's nested keys as dotted ones. A prior is replaced whole, since its keys name its family."""
    for key, value in table.items():
        path = prefix + key
        is_prior = path.startswith("priors.") or path.rsplit(".")[-1] in _PRIORS
        if isinstance(value, dict) and value and not is_prior:
            yield from flattened(value, f"{path}.")
        else:
            yield path, None if value == "" else value


def applied(raw: Raw, overrides: Overrides, origin: object) -> Raw:
    changed = copy.deepcopy(raw)
    for path, value in overrides.items():
        *parents, last = re.sub(r"\[(\d+)\]", r".\1", path).split(".")
        holder: Any = changed
        for part in parents:
            holder = _child(holder, part, f"{origin}, {path}")
        if isinstance(holder, list):
            position = _position(holder, last)
            if position is not None:
                holder[position : position + 1] = [] if value is None else [copy.deepcopy(value)]
                continue
            holder = _only(holder, last, f"{origin}, {path}")
        if value is None:
            holder.pop(last, None)
        elif last in _GROWING:
            holder[last] = _added(holder.get(last), value)
        else:
            holder[last] = copy.deepcopy(value)
    return changed


def _child(holder: Any, part: str, place: str) -> Any:
    if isinstance(holder, list):
        if (position := _position(holder, part)) is not None:
            if position == len(holder):
                holder.append({})
            if isinstance(holder[position], str):  # A table of the prose, which was given by its name alone.
                holder[position] = {"file": holder[position]}
            return holder[position]
        holder = _only(holder, part, place)
    if part == "tables" and isinstance(holder.get(part), str | dict):
        holder[part] = [holder[part]]
    if not isinstance(holder.get(part), dict | list):
        holder[part] = [] if part in _LISTS and "above" not in holder else {}
    return holder[part]


def _position(entries: list[Any], part: str) -> int | None:
    """An entry of a list, by its name or by its number counting from 1. The next number adds an entry."""
    if part.isdecimal() and 1 <= int(part) <= len(entries) + 1:
        return int(part) - 1
    names = [str(entry.get("name", "")).casefold() if isinstance(entry, dict) else "" for entry in entries]
    return names.index(part.casefold()) if part.casefold() in names else None


def _only(entries: list[Any], part: str, place: str) -> Raw:
    if not entries:
        entries.append({})
    if len(entries) == 1 and isinstance(entries[0], dict) and not part.isdecimal():
        return entries[0]
    names = [str(entry["name"]) for entry in entries if isinstance(entry, dict) and "name" in entry]
    hint = f" {suggestion(part, names)}" if names else ""
    raise InputError(f"{place}: choose an entry by its name, or by its number from 1 to {len(entries)}.{hint}")


def with_assignments(overrides: Overrides, assignments: Iterable[str]) -> dict[str, Any]:
    """As if these --set options followed those that gave the overrides."""
    return merged(overrides, parse(assignments))


def merged(overrides: Overrides, added: Overrides) -> dict[str, Any]:
    growing = (key for key in added if re.split(r"[.:]", key)[-1] in _GROWING and added[key] is not None)
    return {**overrides, **added, **{key: _added(overrides.get(key), added[key]) for key in growing}}


def with_key(raw: Raw, path: str, value: Any) -> Raw:
    """For keeping an override in a file. Unlike `applied`, it makes no list for entries that only reading will find."""
    key, _, rest = path.partition(".")
    if rest and isinstance(raw.get(key), list):
        return applied(raw, {path: value}, "--set")
    if rest:
        return raw | {key: with_key(raw[key] if isinstance(raw.get(key), dict) else {}, rest, value)}
    if value is None:
        return {name: own for name, own in raw.items() if name != key} if key in raw else raw | {key: ""}
    if key in _GROWING:
        return raw | {key: list(dict.fromkeys(_added(raw.get(key), value)))}
    return raw | {key: value}
