"""The first step: everything that the settings name goes into the run's database."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Self

from ...reading.reader import Reader
from ...study.calendar import Calendar
from ...study.database import Database
from ...study.errors import UserError
from ...study.facts import Previous
from ...study.findings import Severity
from ...study.queries import query
from ...study.settings import Settings
from ...study.settings_file import Study
from .claims import read_claims, store_claims
from .exposure import read_exposure, store_exposure
from .factors import load_factors
from .identities import Identities
from .levels import level_fields
from .periods import number_periods
from .previous import load_previous
from .repeats import note_unchanged
from .side_tables import load_side_tables


@dataclass(frozen=True)
class Shape:
    """What the data have."""

    has_risks: bool
    has_claims: bool
    has_counts: bool
    has_cover_dates: bool
    has_factors: bool
    has_terms: bool
    """Whether a deductible or a limit is set."""
    by_policy: bool
    exposure_is_premium: bool
    parent_levels: int

    @classmethod
    def of(cls, settings: Settings) -> Self:
        return cls(
            has_risks=settings.has_risks,
            has_claims=settings.claims is not None,
            has_counts=settings.has_counts,
            has_cover_dates=settings.exposure.start is not None,
            has_factors=bool(settings.factors),
            has_terms=any(
                source.given("deductible", "limit")
                for source in (settings.exposure, settings.claims)
                if source
            ),
            by_policy=settings.by_policy,
            exposure_is_premium=settings.exposure_is_premium,
            parent_levels=len(settings.exposure.parents),
        )


@dataclass(frozen=True)
class Loaded:
    """The tables `exposure` and `claims`, and the side tables."""

    shape: Shape
    calendar: Calendar
    period_names: dict[int, str]
    """The periods' labels, where the files have them."""
    run_date: date
    previous: Previous | None
    staleness: Severity = "warning"
    """How grave old files or a past effective date are. A draft often looks back on purpose."""


def load(db: Database, scratch: Path, study: Study, run_date: date, draft: bool = False) -> Loaded:
    settings, reader = study.settings, Reader(db, study, scratch)
    db.execute(query("load/tables"))
    _read_experience(reader, settings)
    calendar, period_names = number_periods(db, settings)
    identities = Identities(reader)
    store_exposure(db, settings.exposure, identities)
    store_claims(db, settings, identities)
    load_side_tables(reader, identities.names, calendar)
    load_factors(reader, identities.names)
    previous = load_previous(db, study)
    reader.release()
    staleness = "info" if draft else "warning"
    note_unchanged(db, study, run_date, staleness)
    return Loaded(Shape.of(settings), calendar, period_names, run_date, previous, staleness)


def _read_experience(reader: Reader, settings: Settings) -> None:
    """The faults of both sources are reported together."""
    faults = []
    try:
        read_exposure(
            reader,
            settings.exposure,
            level_fields(settings.factors),
            has_claims=settings.claims is not None,
        )
    except UserError as fault:
        faults.append(str(fault))
    try:
        if settings.claims:
            read_claims(reader, settings.claims, has_periods=settings.exposure.has_periods)
    except UserError as fault:
        faults.append(str(fault))
    if faults:
        raise UserError("\n".join(faults))
