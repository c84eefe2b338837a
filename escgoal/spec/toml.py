"""Reads TOML into keys, and says in plain words what is wrong with them."""

import re
import tomllib
import types
import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from escgoal import files
from escgoal.problems import InputError, suggestion

Raw = dict[str, Any]
K = TypeVar("K", bound=BaseModel)


def read_toml(path: Path) -> Raw:
    return tomllib.loads(readable_toml(path))


def readable_toml(path: Path) -> str:
    text = files.read_text(path)
    try:
        tomllib.loads(text)
        return text
    except tomllib.TOMLDecodeError as error:
        failure = error
    # Word and e-mail leave curled quotes and odd spaces. They are mended only where the file is unreadable with them.
    straightened = re.sub("[\u00a0\u2007\u202f]", " ", re.sub("[“”]", '"', text)).replace("\u200b", "")
    try:
        tomllib.loads(straightened)
        return straightened
    except tomllib.TOMLDecodeError:
        if re.search("Unescaped|hex value|Unicode scalar", str(failure)):
            raise InputError(
                f"{path}: {failure}. The cause is a backslash between double quotation marks. Use / in file names."
            ) from None
        raise InputError(
            f"{path}: {failure}. Put text in straight quotation marks, write numbers without commas, "
            "use / in file names, and give each key once."
        ) from None


def validated(keys: type[K], raw: Raw, origin: object) -> K:
    try:
        return keys.model_validate(_without_pasted_breaks(raw))
    except ValidationError as error:
        raise InputError(*_explained(keys, error.errors(), origin)) from None


def _without_pasted_breaks(value: Any) -> Any:
    """Word's line break, U+000B, comes along with text that is pasted into an option or the page."""
    if isinstance(value, dict):
        return {key: _without_pasted_breaks(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_without_pasted_breaks, value))
    return value.replace("\v", " ") if isinstance(value, str) and "\v" in value else value


def _explained(keys: type[BaseModel], errors: list[ErrorDetails], origin: object) -> Iterator[str]:
    for error in _likeliest(errors):
        path, owner = _walk(keys, error["loc"])
        place = f"{origin}, key {'.'.join(path)}" if path else str(origin)
        if error["type"] == "extra_forbidden":
            yield f"{place}: this key is not known. {suggestion(path[-1], owner.model_fields)}"
        elif error["type"] == "missing":
            yield f"{place}: this is needed. Add it."
        elif error["input"] == "":
            yield f"{place}: this is empty. Fill it in, or remove the key."
        elif error["type"] == "value_error":
            yield f"{place}: {error['msg'].removeprefix('Value error, ')}."
        else:
            rule = re.sub(r"a valid dictionary.*", "a table of keys", error["msg"]).replace("tuple", "list")
            rule = re.sub(r", unable to parse.*| after validation.*", "", rule)
            yield f"{place}: {error['input']!r:.60} will not do. {re.sub('^(Input|Tuple|String)', 'It', rule)}."


def _likeliest(errors: list[ErrorDetails]) -> list[ErrorDetails]:
    """Where a key may take several forms, pydantic reports a fault for each. Keep those of the nearest form."""
    forms: dict[tuple[int | str, ...], dict[int | str, list[ErrorDetails]]] = {}
    for error in errors:
        location = error["loc"]
        tag = next((i for i, part in enumerate(location) if _is_form(part)), len(location))
        form = location[tag] if tag < len(location) else ""
        forms.setdefault(location[:tag], {}).setdefault(form, []).append(error)

    def distance(faults: list[ErrorDetails]) -> int:
        return sum(100 if fault["type"].endswith("_type") and _is_form(fault["loc"][-1]) else 1 for fault in faults)

    return [error for by_form in forms.values() for error in min(by_form.values(), key=distance)]


def _is_form(part: int | str) -> bool:
    return isinstance(part, str) and (
        "[" in part or part in ("str", "Bounds", "Removal", "MainstemShare", "constrained-float")
    )


def _walk(keys: type[BaseModel], location: tuple[int | str, ...]) -> tuple[list[str], type[BaseModel]]:
    """The location as the user would write it, counting from 1, and the table of keys that it ends in."""
    path: list[str] = []
    owner = current = keys
    for part in location:
        if isinstance(part, int):
            if path != ["finding"] or part:
                path.append(str(part + 1))
        elif not _is_form(part):
            path.append(part)
            owner = current
            if part in current.model_fields:
                current = next(_models(current.model_fields[part].annotation), current)
    return path, owner


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if (
        isinstance(annotation, type)
        and not isinstance(annotation, types.GenericAlias)
        and issubclass(annotation, BaseModel)
    ):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _models(argument)
