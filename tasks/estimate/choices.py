"""Checking `[credibility]` and `[methods.*]` against the methods' own signatures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, get_type_hints

from pydantic import ConfigDict, TypeAdapter, ValidationError

from ...credibility.catalogue import METHODS
from ...study.errors import SettingFault, suggestion
from ...study.settings import Credibility
from ...study.settings_file import plain_message


@dataclass(frozen=True)
class Choice:
    """A method to fit, with its `[methods.<name>]` table typed."""

    name: str
    settings: dict[str, Any]
    selected: bool


def choose_methods(asked: Credibility, tables: Mapping[str, Mapping[str, Any]]) -> list[Choice]:
    """The selected method first, then those that it is compared with."""
    compared = asked.compare
    if compared is None:
        compared = tuple(name for name, method in METHODS.items() if method.compared)
    for key, names in (("method", [asked.method]), ("compare", compared)):
        for name in names:
            _require_method(["credibility", key], name)
    settings = {name: _settings(name, table) for name, table in tables.items()}
    return [
        Choice(name, settings.get(name, {}), name == asked.method)
        for name in dict.fromkeys((asked.method, *compared))
    ]


def _settings(name: str, table: Mapping[str, Any]) -> dict[str, Any]:
    keys = ["methods", name]
    _require_method(keys, name)
    settings = _typed(keys, {key: value for key, value in table.items() if key != "risk"})
    if "risk" in table:
        if not isinstance(table["risk"], dict):
            raise SettingFault([*keys, "risk"], "it must be a table of this method's settings.")
        settings["risk"] = _typed([*keys, "risk"], table["risk"])
    return settings


def setting_types(name: str) -> dict[str, Any]:
    hints = get_type_hints(METHODS[name].fit)
    return {key: hint for key, hint in hints.items() if key not in ("experience", "return")}


def _require_method(keys: Sequence[str], name: str) -> None:
    if name == "tariff":
        raise SettingFault(keys, "a tariff goes with any method. Name its factors under [factors].")
    if name not in METHODS:
        raise SettingFault(
            keys, f'there is no method "{name}". {suggestion(name, METHODS, "methods")}'
        )


def _typed(keys: Sequence[str], table: Mapping[str, Any]) -> dict[str, Any]:
    types = setting_types(keys[1])
    values = {}
    for key, value in table.items():
        if key not in types:
            raise SettingFault(
                [*keys, key], f"there is no such setting. {suggestion(key, types, 'settings')}"
            )
        try:
            values[key] = TypeAdapter(
                types[key], config=ConfigDict(allow_inf_nan=False)
            ).validate_python(value)
        except ValidationError as error:
            raise SettingFault([*keys, key], plain_message(error.errors()[0])) from None
    return values
