"""The tables of an experience rating plan, and last year's modifiers."""

from math import inf
from pathlib import Path

from ...reading.fields import Field, label_fields
from ...reading.labels import clean
from ...reading.reader import Reader
from ...reading.row_faults import refuse_rows
from ...study.errors import SettingFault
from ...study.queries import query
from ...study.sources import PreviousModifiers, SizeTable
from ...study.stored_run import StoredRun
from .class_names import ClassNames
from .class_tables import by_class
from .previous import predecessor


def load_plan_tables(reader: Reader, names: ClassNames) -> None:
    plan = reader.study.settings.modifiers
    if table := plan.expected:
        costs = by_class(
            reader, names, table, "modifiers.expected", table.loss_cost, "loss_cost", per=table.per
        )
        reader.db.insert("class_settings", [("expected", *row) for row in costs.items()])
    for key, most in (("weight", 1), ("ballast", inf)):
        given, fault = getattr(plan, key), "it must be 0 or more" + ", and at most 1" * (most == 1)
        if isinstance(given, SizeTable):
            _load_sizes(reader, key, given, most, fault)
        elif given is not None:
            if not 0 <= given <= most:
                raise SettingFault(["modifiers", key], f"{fault}.")
            reader.db.insert("size_settings", [(key, 0, given)])
    if plan.previous:
        _load_modifiers(reader, plan.previous)
    elif plan.max_swing:
        _take_modifiers(reader, names, predecessor(reader.study))
    elif (current := reader.study.settings.rates.current) and not reader.db.is_empty(
        "current_risk_rates"
    ):  # the current rates are a run's
        _take_modifiers(reader, names, reader.study.resolve(current.path[0]))


def _load_sizes(reader: Reader, key: str, source: SizeTable, most: float, fault: str) -> None:
    db, header = reader.db, source.value or key
    fields = [
        Field("expected", source.expected, "number", "expected"),
        Field("value", header, "number", "value", percent=True),
    ]
    reader.read(source, f"modifiers.{key}", fields, "read_side")
    refuse_rows(db, "read_side", f"value not between 0 and '{most}'::double", header, f"{fault}.")
    _refuse_clashes(reader, "expected", source.expected)
    rows = reader.rows("read_side", "expected", "value")
    db.insert("size_settings", [(key, *row[2:]) for row in rows])


def _load_modifiers(reader: Reader, source: PreviousModifiers) -> None:
    risk = label_fields("risk", source.risk, "risk")
    fields = [Field("value", source.modifier, "number", "modifier", False, True), *risk]
    reader.read(source, "modifiers.previous", fields, "read_side")
    fault = "a modifier must lie above 0 and under 20. Write 95% as 0.95."
    refuse_rows(reader.db, "read_side", "value <= 0 or value >= 20", source.modifier, fault)
    _refuse_clashes(reader, ", ".join(field.name for field in risk), source.risk[0])
    rows = reader.rows("read_side", *(field.name for field in fields))
    reader.db.insert(
        "previous_modifiers",
        [(None, " / ".join(map(clean, parts)), value) for _, _, value, *parts in rows if value],
    )


def _refuse_clashes(reader: Reader, columns: str, header: str) -> None:
    clashing = (
        f"select ({columns}) from read_side group by {columns} having min(value) <> max(value)"
    )
    message = "another row has this too, with another value. Keep one."
    refuse_rows(reader.db, "read_side", f"({columns}) in ({clashing})", header, message)


def _take_modifiers(reader: Reader, names: ClassNames, folder: Path | None) -> None:
    if folder is None or "modifiers.csv" not in StoredRun(folder).manifest.outputs:
        raise SettingFault(
            ["modifiers", "max_swing"],
            "last year's modifiers are not known. Set previous under [modifiers] to a table of "
            "them, or previous under [study] to a run that has them.",
        )
    with StoredRun(folder).database() as stored:
        rows = stored.execute(query("load/stored_modifiers"))
    reader.db.insert("previous_modifiers", [(names.of(name), *rest) for name, *rest in rows])
