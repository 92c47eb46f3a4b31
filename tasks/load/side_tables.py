"""The small tables beside the experience: manual, current rates, triangle and rate changes."""

from pathlib import Path

from ...reading.reader import Reader
from ...study.calendar import Calendar
from ...study.database import Database
from ...study.errors import SettingFault
from ...study.queries import query
from ...study.stored_run import StoredRun
from .class_names import ClassNames
from .class_tables import by_class, load_class_settings, load_segments
from .plan_tables import load_plan_tables
from .previous import rates_of_run
from .rate_changes import load_rate_changes
from .triangle.loading import load_triangle


def load_side_tables(reader: Reader, names: ClassNames, calendar: Calendar) -> None:
    settings = reader.study.settings
    if manual := settings.credibility.manual:
        reader.db.insert(
            "manual",
            by_class(
                reader,
                names,
                manual,
                "credibility.manual",
                manual.loss_cost,
                "loss_cost",
                per=manual.per,
            ).items(),
        )
    if current := settings.rates.current:
        folder = reader.study.resolve(current.path[0])
        if not folder.is_dir():
            rates = by_class(
                reader, names, current, "rates.current", current.rate, "rate", per=current.per
            )
            fixed = current.fixed_rate and current.fixed_rate / current.per
            reader.db.insert("current_rates", [(*row, fixed) for row in rates.items()])
        elif current.per != 1:
            raise SettingFault(
                ["rates", "current"], "a run's rates are per single unit. Remove per."
            )
        elif current.fixed_rate is not None:
            raise SettingFault(
                ["rates", "current"], "a run has its own fixed expense. Remove fixed_rate."
            )
        else:
            _from_run(reader.db, names, folder)
    if settings.development and settings.development.triangle:
        load_triangle(reader, settings.development, calendar, settings.study.valuation_date)
    if settings.on_level:
        load_rate_changes(reader, settings.on_level, names, calendar)
    if settings.development and settings.development.is_segmented:
        load_segments(reader.db, names, settings.development)
    load_class_settings(reader, names)
    load_plan_tables(reader, names)


def _from_run(db: Database, names: ClassNames, folder: Path) -> None:
    rates = rates_of_run(db, folder, "rates.current")
    renamed = {row["risk_class"]: names.of(row["risk_class"]) for row in rates}
    earlier = StoredRun(folder)
    # Calculation version 1 modified the whole rate.
    fixed = earlier.study().settings.rates.fixed_rate * (earlier.manifest.calculation_version > 1)
    by_name = {renamed[row["risk_class"]]: row["rate"] for row in rates}
    db.insert("current_rates", [(*row, fixed) for row in by_name.items()])
    if "modifiers.csv" in earlier.manifest.outputs:
        with earlier.database() as stored:
            risks = stored.execute(query("load/risk_rates"))
        by_risk = {(renamed[name], risk): rate for name, risk, rate in risks}
        db.insert("current_risk_rates", [(*key, rate) for key, rate in by_risk.items()])
