"""Changes the keys of a TOML file, and leaves every other line as it was.

tomlkit writes the values. It would put a new key under the next table's comments, and move tables that stand apart.
"""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import tomlkit

from escgoal.spec.toml import Raw

# An entry of a list is counted from 0.
KeyPath = tuple[str | int, ...]
_LONGEST_LINE = 100


@dataclass(frozen=True)
class _Statement:
    """A header, a key with its value, or a line that says nothing, whose `path` is empty."""

    text: str
    section: KeyPath
    path: KeyPath = ()
    key: str = ""

    def is_under(self, path: KeyPath) -> bool:
        return self.path[: len(path)] == path


def with_key(text: str, path: KeyPath, value: Any) -> str:
    """None removes the key. A number one past the end of a list of tables adds a table."""
    statements = list(_statements(text if text.endswith("\n") or not text else f"{text}\n"))
    for i, each in enumerate(statements):
        if each.key and each.path == path[: len(each.path)] and (value is not None or each.path != path):
            whole = _replaced(_at(tomllib.loads(text), each.path), path[len(each.path) :], value)
            line = f"{each.key}= {toml_value(whole, may_wrap=True)}{_remark(each)}\n"
            return _joined(statements[:i]) + line + _joined(statements[i + 1 :])
    statements = [each for each in statements if not each.is_under(path)]
    return _joined(statements) if value is None else _added(statements, path, value)


def differences(old: Any, new: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """The changes that make one set of keys into another."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from differences(old.get(key), new.get(key), (*path, key))
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for i, (before, after) in enumerate(zip(old, new, strict=True)):
            yield from differences(before, after, (*path, i))
    elif old != new:
        yield path, new


def with_comments(text: str, section: KeyPath, lines: list[str]) -> str:
    """Under the last key of that table; or at the end, if there is no such table."""
    statements = list(_statements(text))
    own = [i + 1 for i, each in enumerate(statements) if section and each.is_under(section)]
    end = max(own, default=len(statements))
    return _joined(statements[:end]) + "".join(f"{line}\n" for line in lines) + _joined(statements[end:])


def without_comments(text: str, mark: str) -> str:
    return _joined([each for each in _statements(text) if each.path or not each.text.startswith(mark)])


def _pairs(keys: dict[Any, Any], prefix: KeyPath = ()) -> Iterator[str]:
    for name, value in keys.items():
        if isinstance(value, dict) and value and name != "block":
            yield from _pairs(value, (*prefix, name))
        else:
            yield f"{_key((*prefix, name))} = {toml_value(value, may_wrap=True)}\n"


def _added(statements: list[_Statement], path: KeyPath, value: Any) -> str:
    if isinstance(path[-1], int):
        return f"{_joined(statements).rstrip()}\n\n[[{_key(path[:-1])}]]\n{''.join(_pairs(value))}"
    sections = (each.section for each in statements if each.section == path[: len(each.section)])
    section = max(sections, key=len, default=())
    lines = "".join(_pairs({path[-1]: value}, path[len(section) : -1]))
    is_new_table = not section and not any(each.key and each.is_under(path[:1]) for each in statements)
    if is_new_table and (len(path) > 1 or isinstance(value, dict)):
        lines = "".join(_pairs({path[-1]: value}, path[1:-1]) if path[1:] else _pairs(value))
        return f"{_joined(statements).rstrip()}\n\n[{_key(path[:1])}]\n{lines}"
    end = max((i + 1 for i, each in enumerate(statements) if each.path and each.section == section), default=0)
    return _joined(statements[:end]) + lines + _joined(statements[end:])


def _statements(text: str) -> Iterator[_Statement]:
    section: KeyPath = ()
    lengths: dict[KeyPath, int] = {}
    pending = ""
    for line in text.split("\n")[:-1]:
        pending += f"{line}\n"
        if (parsed := _parsed(pending)) is None:
            continue
        if not parsed:
            yield _Statement(pending, section)
        elif pending.lstrip().startswith("["):
            section = _section(_names(parsed), lengths, is_a_list=pending.lstrip().startswith("[["))
            yield _Statement(pending, section, section)
        else:
            key = next(pending[:i] for i, sign in enumerate(pending) if sign == "=" and _parsed(f"{pending[:i]}= 0"))
            yield _Statement(pending, section, (*section, *_names(_parsed(f"{key}= 0"))), key)
        pending = ""


def _section(names: list[str], lengths: dict[KeyPath, int], *, is_a_list: bool) -> KeyPath:
    """Where a header's name passes through a list of tables, it means the latest of them."""
    path: KeyPath = ()
    for i, name in enumerate(names, 1):
        path = (*path, name)
        if is_a_list and i == len(names):
            lengths[path] = lengths.get(path, 0) + 1
        path = (*path, lengths[path] - 1) if path in lengths else path
    return path


def _parsed(text: str) -> Raw | None:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return None


def _names(nested: Any) -> list[str]:
    return [name for key, inner in nested.items() for name in (key, *_names(inner))] if isinstance(nested, dict) else []


def _remark(statement: _Statement) -> str:
    """The comment at the end of its last line."""
    text = statement.text.rstrip("\n")
    start = next((i for i, sign in enumerate(text) if sign == "#" and _parsed(text[:i])), None)
    return "" if start is None else text[len(text[:start].rstrip()) :]


def _at(keys: Any, path: KeyPath) -> Any:
    return _at(keys[path[0]], path[1:]) if path else keys


def _replaced(whole: Any, path: KeyPath, value: Any) -> Any:
    if not path:
        return value
    first = path[0]
    if isinstance(first, int):
        item = _replaced(whole[first] if first < len(whole) else {}, path[1:], value)
        return [*whole[:first], *([] if item is None else [item]), *whole[first + 1 :]]
    keys = whole | {first: _replaced(whole.get(first, {}), path[1:], value)}
    return {name: item for name, item in keys.items() if item is not None}


def _joined(statements: list[_Statement]) -> str:
    return "".join(each.text for each in statements)


def _key(path: KeyPath) -> str:
    return ".".join(tomlkit.key(str(name)).as_string() for name in path)


def toml_value(value: Any, *, may_wrap: bool = False) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key((name,))} = {toml_value(item)}" for name, item in value.items()) + " }"
    if not isinstance(value, list | tuple):
        return str(tomlkit.item(value).as_string())
    items = list(map(toml_value, value))
    is_long = may_wrap and len(", ".join(items)) > _LONGEST_LINE
    return "[\n" + "".join(f"    {item},\n" for item in items) + "]" if is_long else f"[{', '.join(items)}]"
