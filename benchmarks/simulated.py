"""Seeded, simulated data of any size."""

from pathlib import Path
from typing import Any

import duckdb
import numpy as np

PERIODS = 5
SETTINGS = """
[exposure]
path = "exposure.csv"
class = "class"
risk = "risk"
period = "year"
exposure = "exposure"
premium = "premium"

[claims]
path = "claims.csv"
risk = "risk"
period = "year"
amount = "amount"
"""


def panel(groups: int, periods: int = 10) -> dict[str, Any]:
    """Long columns, sorted by group and period, with a trend of each group's own."""
    rng = np.random.default_rng(1)
    group, period = np.divmod(np.arange(groups * periods), periods)
    exposure = rng.lognormal(3, 1, groups)[group] * rng.uniform(0.8, 1.2, len(group))
    mean = rng.gamma(8, 1 / 8, groups)[group] * rng.normal(1.02, 0.02, groups)[group] ** period
    ratio = rng.gamma(exposure / 10, mean * 10 / exposure)
    return {"group": group, "period": period + 1, "exposure": exposure, "ratio": ratio}


def book(folder: Path, risks: int, classes: int, claims: int) -> Path:
    """Writes exposure.csv and claims.csv, in no order, unless they are there already."""
    if (folder / "claims.csv").exists():
        return folder
    folder.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(2)
    risk, period = np.divmod(rng.permutation(risks * PERIODS), PERIODS)
    risk_class = risk % classes
    exposure = rng.lognormal(2, 0.8, risks)[risk] * rng.uniform(0.9, 1.1, len(risk))
    propensity = exposure * rng.gamma(5, 1, risks)[risk] * rng.gamma(10, 1, classes)[risk_class]
    cell = rng.permutation(
        np.repeat(np.arange(len(risk)), rng.multinomial(claims, propensity / propensity.sum()))
    )
    amount = rng.lognormal(7, 1.3, claims)
    with duckdb.connect() as db:
        db.execute("set enable_progress_bar = false")
        db.register(
            "cells", {"risk": risk, "class": risk_class, "period": period, "exposure": exposure}
        )
        db.register(
            "losses",
            {"id": np.arange(claims), "risk": risk[cell], "period": period[cell], "amount": amount},
        )
        keys = "printf('P%07d', risk) as risk, 2019 + period as year"
        db.sql(
            f"select printf('Class %02d', class) as class, {keys}, exposure::decimal(12, "
            "2) as exposure, "
            "(exposure * 1800)::decimal(12, 2) as premium from cells"
        ).write_csv(str(folder / "exposure.csv"))
        db.sql(
            f"select id as claim, {keys}, amount::decimal(12, 2) as amount from losses"
        ).write_csv(str(folder / "claims.partial"))
    (folder / "claims.partial").rename(folder / "claims.csv")
    return folder


def study(folder: Path, name: str, extra: str = "") -> Path:
    (folder / f"{name}.toml").write_text(SETTINGS + extra, encoding="utf-8")
    return folder / f"{name}.toml"
