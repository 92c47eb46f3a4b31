"""Each policy's price: its class's, times its relativities and its risk's modifier."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import numpy as np

from ...credibility.columns import Floats, Integers
from ...reading.labels import clean, label_key
from ...reading.limits import LISTED_ERRORS
from ...reading.reader import Reader
from ...study.database import Database, Row
from ...study.errors import UserError, counted, listing, place, suggestion
from ...study.factor_settings import CLASS
from ...study.fixed_expense import multiplied
from ...study.queries import query
from ...study.settings import Settings
from ...study.settings_file import Study
from ...study.sources import Source
from ...study.stored_run import StoredRun, rate_rows
from ..load.class_names import GivenNames
from ..load.levels import BLANK, NEW, Labels, Scale, Values
from ..load.stored_tariff import Grid, StoredTariff
from ..report.csv_files import write_csv
from .policies import SEPARATOR, Policies, read_policies


def quote(
    db: Database, scratch: Path, study: Study, stored: StoredRun, source: Source, target: Path
) -> list[str]:
    """Writes the prices as CSV, and returns what the user should know of them."""
    settings = study.settings
    key = label_key if settings.study.merge_labels else clean
    with stored.database() as run:
        rates, tariff = (
            rate_rows(run),
            StoredTariff.read(run, merges_case=settings.study.merge_labels),
        )
        known = run.execute(query("load/stored_modifiers")) if run.has_table("modifiers") else None
    policies = read_policies(Reader(db, study, scratch), source)
    classes = _classes(settings, policies, rates, source.path[0], key)
    codes = {CLASS: classes} | {
        name: tariff.scales[name].codes(v) for name, v in policies.levels.items()
    }
    relativities = {grid.name: grid.of(codes) for grid in tariff.grids}
    remarks = [
        text
        for grid in tariff.grids
        if grid.name in policies.levels
        for text in _unknown(policies.levels[grid.name], tariff.scales[grid.name], grid, codes)
    ]
    modifier, names = np.ones(len(classes)), [rate["risk_class"] for rate in rates]
    risks = (
        [" / ".join(map(clean, text.split(SEPARATOR))) for text in policies.risks.texts]
        if policies.risks
        else []
    )
    if known is not None:
        modifier, remark = _modifiers(policies, risks, classes, names, known, key)
        remarks += [remark] if remark else []
    if policies.exposure is None:
        remarks.append("The file has no exposure, so each premium is for one unit of it.")

    multiplier = np.prod([modifier, *relativities.values()], axis=0)
    estimate, rate = (
        np.array([row[name] for row in rates])[classes] for name in ("estimate", "rate")
    )
    rate = multiplied(rate, multiplier, settings.rates.fixed_rate)
    figures = {
        "line": policies.lines,
        "class_id": classes,
        "risk_id": policies.risks.places if policies.risks else np.full(len(classes), NEW),
        "loss_cost": estimate * multiplier,
        "rate": rate,
        "premium": rate if policies.exposure is None else rate * policies.exposure,
    }
    _write(db, figures, relativities | {"modifier": modifier}, names, risks, target)
    return remarks


def _classes(
    settings: Settings, policies: Policies, rates: list[Row], file: str, key: Callable[[str], str]
) -> Integers:
    """A label that stood under two parents is known by its whole path."""
    width = len(settings.exposure.risk_class)
    codes = [text.rpartition(SEPARATOR)[2] for text in policies.paths.texts]
    given = GivenNames(settings, codes, policies.class_numbers)
    ids = {key(rate["risk_class"]): rate["class_id"] for rate in rates}
    found, faults = [], []
    for number, text in enumerate(policies.paths.texts):
        cells = [clean(cell) for cell in text.split(SEPARATOR)]
        code = " / ".join(cells[-width:])
        name = given.name_of(code if width > 1 else text.rpartition(SEPARATOR)[2]) or code
        found.append(ids.get(key(" / ".join([*cells[:-width], name])), ids.get(key(name), NEW)))
        if found[-1] == NEW:
            line = int(policies.lines[np.argmax(policies.paths.places == number)])
            hint = suggestion(name, (rate["risk_class"] for rate in rates), "classes")
            faults.append(
                (line, f'{place(file, line)}: the run has no rate for class "{name}". {hint}')
            )
    if faults:
        raise UserError("\n".join(text for _, text in sorted(faults)[:LISTED_ERRORS]))
    return np.array(found)[policies.paths.places]


def _modifiers(
    policies: Policies,
    risks: list[str],
    classes: Integers,
    names: list[str],
    known: list[tuple[str, str, float]],
    key: Callable[[str], str],
) -> tuple[Floats, str | None]:
    """A risk that had one class takes its modifier with it into another."""
    if policies.risks is None:
        return np.ones(len(classes)), "The file names no risks, so every modifier is 1."
    by_risk: dict[str, dict[str, float]] = {}
    for name, risk, modifier in known:
        by_risk.setdefault(key(risk), {})[name] = modifier
    pairs, place_of = np.unique(
        policies.risks.places.astype(np.int64) * len(names) + classes, return_inverse=True
    )
    found, unknown = [], []
    for risk, number in zip(*np.divmod(pairs, len(names)), strict=True):
        own = by_risk.get(key(risks[risk]), {})
        found.append(own.get(names[number], next(iter(own.values())) if len(own) == 1 else np.nan))
        if np.isnan(found[-1]):
            unknown.append(risks[risk] or BLANK)
    modifiers = np.array(found)[place_of]
    rows = counted(int(np.isnan(modifiers).sum()), "row")
    remark = (
        f"Risks with no history get a modifier of 1, in {rows}: {listing(dict.fromkeys(unknown))}."
    )
    return np.nan_to_num(modifiers, nan=1.0), remark if unknown else None


def _unknown(
    values: Values, scale: Scale, grid: Grid, codes: Mapping[str, Integers]
) -> Iterator[str]:
    if (is_new := codes[scale.name] == NEW).any():
        labels = [BLANK]
        if isinstance(values, Labels):
            labels = [clean(values.texts[n]) or BLANK for n in np.unique(values.places[is_new])]
        rows = counted(int(is_new.sum()), "row")
        yield (
            f"New levels of {scale.name} get a relativity of {grid.new_level:.4g}, in {rows}: "
            f"{listing(labels)}."
        )
    if isinstance(values, Labels) or scale.edges is None:
        return
    if below := int((values < scale.edges[0]).sum()):
        yield f"{scale.name} is below its bands in {counted(below, 'row')}, priced as in the first."


def _write(
    db: Database,
    figures: dict[str, Floats],
    parts: dict[str, Floats],
    classes: list[str],
    risks: list[str],
    target: Path,
) -> None:
    db.execute(query("quote/tables"))
    db.insert("quoted_classes", enumerate(classes))
    db.insert("quoted_risks", [(n, risk or None) for n, risk in enumerate(risks)])
    with db.holding(figures | parts):
        write_csv(db, query("quote/quotes"), target)
