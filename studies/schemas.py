"""The JSON Schemas of escgoal.toml and of a stock file, made from the keys themselves."""

import json
from typing import Any

from pydantic import ConfigDict

from escgoal.spec.review_file import InputKeys, TablePlace
from escgoal.spec.settings import SettingsFile
from escgoal.spec.stock import StockFile
from studies.pages import ROOT

FOLDER = ROOT / "escgoal" / "schemas"


class Table(TablePlace, StockFile):
    """One sheet or CSV file of a review, with any key of a stock file."""

    model_config = ConfigDict(extra="forbid")


class ReviewFile(SettingsFile, InputKeys):
    """The settings of escgoal's documents, and the inputs of a review."""

    table: list[Table] = []  # noqa: RUF012


def schemas() -> dict[str, str]:
    """The text of each, by its file's name."""
    found = {}
    for name, keys in (("escgoal", ReviewFile), ("stock", StockFile)):
        schema = keys.model_json_schema()
        _allow_short_forms(schema["$defs"])
        schema = {"$schema": "https://json-schema.org/draft/2020-12/schema"} | _as_in_toml(schema)
        found[f"{name}.schema.json"] = json.dumps(schema, indent=1) + "\n"
    return found


def _allow_short_forms(definitions: dict[str, Any]) -> None:
    """Those that the keys' own validators accept, and so pydantic cannot see."""
    for name in {"Person", "TableFile"} & definitions.keys():
        definitions[name] = {"anyOf": [definitions[name], {"type": "string"}]}
    if memo := definitions.get("Memo"):
        memo["properties"]["through"] = memo["properties"]["thru"]
    ages = definitions["Ages"]["properties"]
    ages["range"] = {"anyOf": [ages["range"], {"type": "string"}]}
    for analysis in definitions["Analyses"]["properties"].values():
        analysis.get("anyOf", []).append({"type": "boolean"})
    definitions["Covariate"]["required"].remove("name")


def _as_in_toml(schema: Any) -> Any:
    """With no null, with one entry in the place of a list of one, and with a number where text is wanted."""
    if isinstance(schema, list):
        return [_as_in_toml(each) for each in schema if each != {"type": "null"}]
    if not isinstance(schema, dict):
        return schema
    said = {
        key: value for key, value in schema.items() if not (key in ("title", "default") and not isinstance(value, dict))
    }
    own = {"anyOf" if key == "oneOf" else key: _as_in_toml(value) for key, value in said.items()}
    if own.get("type") == "string" and "enum" not in own:
        return own | {"type": ["string", "number"]}
    return {"anyOf": [own, own["items"]]} if own.get("type") == "array" and "items" in own else own
