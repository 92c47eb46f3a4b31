"""fit: one method on one table."""

import json
import re
import sys
import tomllib
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..study.errors import UserError
from ..study.queries import query
from .options import HowToRead, pairs
from .terminal import remark, say, table

if TYPE_CHECKING:
    from ..study.workshop import Workshop


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def _column(text: str) -> Any:
    return typer.Option(metavar="COLUMN", help=text)


def fit(
    path: Annotated[str, typer.Argument(metavar="TABLE", help="A file, or a pattern of files.")],
    risk_class: Annotated[list[str], typer.Option("--class", metavar="COLUMN", help="The class.")],
    period: Annotated[
        str | None, _column("The period. Leave it out for one period, or for actuar's wide layout.")
    ] = None,
    exposure: Annotated[str | None, _column("The weight. By default 1 a row.")] = None,
    loss: Annotated[str | None, _column("The total loss.")] = None,
    ratio: Annotated[str | None, _column("The loss per unit of exposure.")] = None,
    risk: Annotated[str | None, _column("The risk within its class.")] = None,
    claim_count: Annotated[str | None, _column("The number of claims.")] = None,
    parent: Annotated[
        list[str] | None, _column("A level above the class; repeat it, top down.")
    ] = None,
    method: Annotated[str, typer.Option(metavar="NAME", help="The method.")] = "buhlmann_straub",
    chosen: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A setting of the method."),
    ] = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Only these rows.")
    ] = None,
    read: HowToRead = None,
    style: Annotated[
        Format, typer.Option("--format", help="csv has the columns of estimates.csv.")
    ] = Format.table,
) -> None:
    """Fit one method to one table, and print the estimates."""
    from ..flows.untracked import fitted
    from ..study.settings_file import study_from
    from .summary import findings_text

    if (loss is None) == (ratio is None):
        raise UserError("Give exactly one of --loss and --ratio.")
    filters: dict[str, list[str]] = {}
    for column, value in pairs("--where", where):
        filters.setdefault(column, []).append(value)
    columns = {
        "period": period,
        "exposure": exposure,
        "loss": loss,
        "ratio": ratio,
        "risk": risk,
        "claim_count": claim_count,
    }
    source = {
        "path": path,
        "class": risk_class,
        "parents": parent or [],
        "where": filters,
        **columns,
    }
    document = {
        "exposure": {key: value for key, value in source.items() if value is not None}
        | dict(pairs("--read", read)),
        "credibility": {"method": method, "compare": []},
        "methods": {method: _nested(pairs("--set", chosen))},
    }
    try:
        with fitted(study_from(document, Path("fit").absolute()), lambda _: None) as shop:
            if warnings := findings_text(shop.db, examples=2, with_info=False):
                remark(_in_flags(warnings))
            _PRINTERS[style](shop)
    except UserError as error:
        raise UserError(_in_flags(str(error))) from None


def _nested(given: list[tuple[str, str]]) -> dict[str, Any]:
    """Values as in TOML, but a word needs no quotes. `prior.shape=2` sets a key in a table."""
    settings: dict[str, Any] = {}
    for key, text in given:
        try:
            value = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            value = text
        outer, _, inner = key.partition(".")
        earlier = settings.get(outer)
        settings[outer] = (
            {**(earlier if isinstance(earlier, dict) else {}), inner: value} if inner else value
        )
    return settings


def _in_flags(message: str) -> str:
    """The messages speak of a settings file; here there are only flags."""
    for pattern, flags in (
        (
            r"\((\w+) under \[exposure\]\)",
            lambda found: (
                f"(--{found[1].replace('_', '-').removesuffix('s' * (found[1] == 'parents'))})"
            ),
        ),
        (r"under \[exposure\]", "with --read"),
        (r"under \[methods\.\w+\]", "with --set"),
        (r"(?m)^fit, \[methods\.[\w.]+\] (?=\w+:)", "--set "),
        (r"(?m)^fit, \[credibility\] method", "--method"),
        (r"(?m)^fit, \[\w+\] ?", ""),
        (r" `credrate check --all` lists them\.|, narrow \[periods\],", ""),
    ):
        message = re.sub(pattern, flags, message)
    return message


def _estimates() -> str:
    return query("report/exports/estimates", only_risk_method=None)


def _print_table(shop: "Workshop") -> None:
    from ..tasks.report.formats import significant

    rows = shop.db.rows(_estimates())
    figures = ("exposure", "observed", "complement", "z", "estimate", "lower", "upper")
    notes = list(dict.fromkeys(row["note"] for row in rows if row["note"]))
    cells = [
        [
            row["class"],
            row["risk"] or "",
            *(significant(row[name], 6) for name in figures),
            f"[{notes.index(row['note']) + 1}]" if row["note"] else "",
        ]
        for row in rows
    ]
    say(table(["class", "risk", *figures, "note"], cells, text_columns=2) + "\n")
    for number, note in enumerate(notes, 1):
        say(f"[{number}] {note}")
    for level, parameters in _parameters(shop).items():
        listed = (
            f"{name} = {value if isinstance(value, str) else format(value, '.7g')}"
            for name, value in parameters.items()
        )
        say(f"{rows[0]['method']}, {level} level: {'; '.join(listed)}")


def _print_csv(shop: "Workshop") -> None:
    from ..tasks.report.csv_files import write_csv

    write_csv(shop.db, _estimates(), shop.scratch / "estimates.csv")
    sys.stdout.write((shop.scratch / "estimates.csv").read_text(encoding="utf-8"))


def _print_json(shop: "Workshop") -> None:

    rows = shop.db.rows(_estimates())
    print(
        json.dumps(
            {"method": rows[0]["method"], "parameters": _parameters(shop), "estimates": rows},
            indent=2,
        )
    )


def _parameters(shop: "Workshop") -> dict[str, dict[str, Any]]:
    from ..tasks.estimate.step import stored_parameters

    return {level: found for (_, level), found in stored_parameters(shop.db).items()}


_PRINTERS = {Format.table: _print_table, Format.csv: _print_csv, Format.json: _print_json}
