"""Reading the policies to price. Their columns are called as in the run's exposure."""

from dataclasses import dataclass

import numpy as np

from ...credibility.columns import Floats, Integers
from ...reading.fields import Field, label_fields
from ...reading.label_numbers import Readings
from ...reading.reader import Reader
from ...study.queries import query
from ...study.sources import Source
from ..load.class_names import class_numbers
from ..load.levels import (
    Labels,
    Values,
    labels_of,
    level_columns,
    level_fields,
    level_values,
    numbers_of,
)

SEPARATOR = "\x1f"
"""Between the cells of a class, and of its parents."""


@dataclass(frozen=True)
class Policies:
    lines: Integers
    paths: Labels
    """Each row's parents and the columns of its class."""
    class_numbers: Readings
    risks: Labels | None
    exposure: Floats | None
    levels: dict[str, Values]


def read_policies(reader: Reader, source: Source) -> Policies:
    """New business has no risk, and a list of rates no exposure: those columns may be absent."""
    db, settings = reader.db, reader.study.settings
    known = settings.exposure
    db.execute(query("load/tables"))
    wanted = [*known.risk_class, *(factor.column for factor in settings.factors.values())]
    sheet = reader.first_sheet(source, "exposure", wanted)

    def optional(stem: str, headers: tuple[str, ...]) -> list[Field]:
        present = all(map(sheet.column, headers))
        return [
            Field(f"{stem}_{n}", header, "id", stem, False)
            for n, header in enumerate(headers)
            if present
        ]

    parents, risk = optional("parent", known.parents), optional("risk", known.risk)
    path = [*parents, *label_fields("class", known.risk_class, "class")]
    fields = [*path, *risk, *level_fields(settings.factors)]
    columns = {"line": "line", "path": _joined(path), "risk": _joined(risk) if risk else "''"}
    if known.exposure and sheet.column(known.exposure):
        fields.append(Field("exposure", known.exposure, "number", "exposure"))
        columns["exposure"] = "exposure"
    reader.read(source, "exposure", fields, "read_policies")
    db.project("named_policies", columns | level_columns(settings.factors), "read_policies")
    db.build("quote/policies")
    levels = level_values(db, "policies", list(settings.factors.values()))
    return Policies(
        lines=numbers_of(db, "policies", "line").astype(np.intp),
        paths=labels_of(db, "policies", "path"),
        class_numbers=class_numbers(reader, in_claims=False),
        risks=labels_of(db, "policies", "risk") if risk else None,
        exposure=numbers_of(db, "policies", "exposure") if "exposure" in columns else None,
        levels=dict(zip(settings.factors, levels, strict=True)),
    )


def _joined(fields: list[Field]) -> str:
    cells = ", ".join(f"coalesce({field.name}, '')" for field in fields)
    return f"concat_ws(chr({ord(SEPARATOR)}), {cells})"
