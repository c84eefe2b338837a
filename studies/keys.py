"""The list of every key, from the classes that read them."""

import json
import types
import typing
from collections.abc import Iterator

from pydantic import BaseModel
from pydantic_core import PydanticUndefined

from escgoal.spec.keys import Source
from escgoal.spec.review_file import InputKeys
from escgoal.spec.settings import SettingsFile
from escgoal.spec.stock import StockFile
from studies import pages

_WORDS = {"str": "text", "int": "whole number", "float": "number", "bool": "true or false", "Any": "anything"}


def page() -> str:
    files = {"A stock file, or a `[[table]]` of a review": [StockFile], "`escgoal.toml`": [SettingsFile, InputKeys]}
    return "\n\n".join(
        f"## {title}\n\n"
        + pages.table(["Key", "Takes", "Default"], [row for keys in classes for row in _rows(keys, {})])
        for title, classes in files.items()
    )


def _rows(keys: type[BaseModel], listed: dict[type, str], path: str = "") -> Iterator[list[str]]:
    """A table of keys that is taken in several places is listed at the first, as are the keys that name cells."""
    shared = Source.model_fields if path and issubclass(keys, Source) else {}
    for name, field in ((name, field) for name, field in keys.model_fields.items() if name not in shared):
        key, inner = path + (field.alias or name), list(_tables(field.annotation))
        default = "needed" if field.is_required() else _written(field.default)
        same = [f"keys as for `{listed[each]}`" for each in inner if each in listed]
        same += ["with its own source" for each in inner if issubclass(each, Source)]
        yield [f"`{key}`", ", ".join([_described(field.annotation), *same[:1]]), default]
        for each in (each for each in inner if each not in listed):
            listed[each] = key
            yield from _rows(each, listed, f"{key}.")


def _written(default: object) -> str:
    is_plain = default is not PydanticUndefined and isinstance(default, str | int | float) and default != ""
    return f"`{json.dumps(default, ensure_ascii=False)}`" if is_plain else ""


def _tables(kind: object) -> Iterator[type[BaseModel]]:
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        yield kind
    for part in typing.get_args(kind):
        yield from _tables(part)


def _described(kind: object) -> str:
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if origin is typing.Annotated:
        return _described(parts[0])
    if origin is typing.Literal:
        return ", ".join(map(_written, parts))
    if origin in (typing.Union, types.UnionType):
        return " or ".join(dict.fromkeys(_described(part) for part in parts if part is not types.NoneType))
    if origin in (list, tuple):
        return f"{'pair' if len(parts) == 2 and ... not in parts else 'list'} ({_described(parts[0])})"
    if origin is dict or any(_tables(kind)):
        return "table"
    name = getattr(kind, "__name__", str(kind))
    return _WORDS.get(name, name)
