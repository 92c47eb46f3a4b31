"""The text of SQL: the files in `sql/`, and quoting."""

import re
from datetime import date
from functools import cache
from importlib.resources import files
from pathlib import Path

Value = bool | int | float | str | date | None

_INPUT = re.compile(r"\$([a-z_]+)")


def query(name: str, /, **inputs: Value) -> str:
    """A file in `sql/`, with a value in place of each $input: a view cannot keep a parameter."""
    if set(inputs) != query_inputs(name):
        raise TypeError(f"{name} takes {sorted(query_inputs(name))}, not {sorted(inputs)}")
    return _INPUT.sub(lambda found: _constant(inputs[found[1]]), _statement(name))


def query_inputs(name: str) -> set[str]:
    return set(_INPUT.findall(_statement(name)))


@cache
def _statement(name: str) -> str:
    text = files("credrate.sql").joinpath(*f"{name}.sql".split("/")).read_text(encoding="utf-8")
    return re.sub(r"(?m)^ *--.*\n", "", text)


def _constant(value: Value) -> str:
    if value is None:
        return "null"
    if isinstance(value, int):
        return f"({value})"
    if isinstance(value, float):
        return f"('{float(value)!r}'::double)"
    return f"(date '{value}')" if isinstance(value, date) else literal(value)


def query_names(folder: str) -> list[str]:
    entries = files("credrate.sql").joinpath(*folder.split("/")).iterdir()
    return sorted(
        entry.name.removesuffix(".sql") for entry in entries if entry.name.endswith(".sql")
    )


def literal(text: str | Path) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def file_literal(path: Path) -> str:
    """DuckDB's readers take a pattern, so a name such as `claims[1].csv` must be escaped."""
    return literal("".join(f"[{c}]" if c in "[*?" else c for c in str(path)))


def double_as_text(column: str) -> str:
    """What a cast gives, three times as fast. With an exponent, JSON would be spelled otherwise."""
    is_plain = f"abs({column}) between 1e-4 and 1e15"
    return f"if({is_plain}, to_json({column})::varchar, {column}::varchar)"
