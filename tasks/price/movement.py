"""Why each class's rate moved between two runs, in parts that add up."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from ...study.database import Row

PARTS = {
    "relativities": "Scale of the relativities",
    "premium_level": "Premium brought on level",
    "own_experience": "Own experience",
    "z": "Credibility (Z)",
    "complement": "Complement",
    "estimate": "Estimate (no single Z)",
    "loads": "Balance and loads",
    "limits": "Target and limits",
}

_OPTIONAL = ("relativities", "premium_level", "estimate")
_AMOUNTS = ("weighted_observed", "complement", "estimate", "indicated_rate", "rate")


@dataclass(frozen=True)
class Movement:
    risk_class: str
    before: float | None
    after: float | None
    parts: dict[str, float]
    """Empty for a class that is new, or has vanished."""

    @property
    def status(self) -> str:
        return "new" if self.before is None else "vanished" if self.after is None else "kept"


def footing(before: Sequence[Row], after: Sequence[Row]) -> float:
    """What puts the earlier class rates on the scale of the later relativities.

    A new base level, for one, moves every class rate and no price. The rows are of `relativities`.
    """
    tables: dict[str, tuple[dict[str, Row], dict[str, Row]]] = {}
    for side, rows in enumerate((before, after)):
        for row in rows:
            tables.setdefault(row["factor"], ({}, {}))[side][row["level"]] = row
    found = 1.0
    for old, new in tables.values():
        shared = {level: row for level, row in new.items() if level in old}
        if _exposure(shared) > _exposure(new) / 2:  # then a change of mix does not count
            old, new = (
                {n: old[n] | {"exposure": row["exposure"]} for n, row in shared.items()},
                shared,
            )
        found *= _mean(old) / _mean(new)
    return found


def _exposure(levels: Mapping[str, Row]) -> float:
    return sum(row["exposure"] for row in levels.values())


def _mean(levels: Mapping[str, Row]) -> float:
    total = sum(row["exposure"] * row["relativity"] for row in levels.values())
    return total / _exposure(levels) if total else 1.0


def releveled(before: Sequence[Row], after: Sequence[Row]) -> dict[str, float]:
    """Where the exposure is premium: what puts each earlier rate on the later premium's level.

    A rate of 1.2 that has been taken is a rate of 1. The rows are classes' periods, oldest first.
    """
    now = {(row["risk_class"], row["label"]): row["premium_level"] for row in after}
    return {
        row["risk_class"]: row["premium_level"] / now[row["risk_class"], row["label"]]
        for row in before
        if (row["risk_class"], row["label"]) in now
    }


def movements(
    before: Sequence[Row], after: Sequence[Row], scale: float, levels: Mapping[str, float]
) -> list[Movement]:
    old, new = ({row["risk_class"]: row for row in rows} for rows in (before, after))
    return [
        Movement(
            name,
            old[name]["rate"] if name in old else None,
            new[name]["rate"] if name in new else None,
            _parts(old[name], new[name], scale, levels.get(name, 1.0))
            if name in old and name in new
            else {},
        )
        for name in new | old
    ]


def _parts(old: Row, new: Row, scale: float, level: float) -> dict[str, float]:
    """Each change is valued at the mean of the other figures, so no order of steps is chosen."""

    def own(row: Row) -> float:
        return row["complement"] if row["weighted_observed"] is None else row["weighted_observed"]

    gearing = (
        sum(row.get("gearing") or row["balance"] / row["loss_share"] for row in (old, new)) / 2
    )
    parts = dict.fromkeys(PARTS, 0.0) | {"relativities": old["rate"] * (scale - 1)}
    parts["premium_level"] = old["rate"] * scale * (level - 1)
    old = old | {name: old[name] and old[name] * scale * level for name in _AMOUNTS}
    if old["z"] is None or new["z"] is None:
        parts["estimate"] = gearing * (new["estimate"] - old["estimate"])
    else:
        z = (old["z"] + new["z"]) / 2
        gap = (own(old) - old["complement"] + own(new) - new["complement"]) / 2
        parts["own_experience"] = gearing * z * (own(new) - own(old))
        parts["z"] = gearing * gap * (new["z"] - old["z"])
        parts["complement"] = gearing * (1 - z) * (new["complement"] - old["complement"])
    indicated = new["indicated_rate"] - old["indicated_rate"]
    parts["loads"] = indicated - gearing * (new["estimate"] - old["estimate"])
    parts["limits"] = new["rate"] - old["rate"] - indicated
    # What is left of an exact 0 after rounding would print as -0.000.
    return {
        name: value if abs(value) > 1e-13 * max(old["rate"], new["rate"]) else 0.0
        for name, value in parts.items()
    }


def shown_parts(moves: Collection[Movement]) -> list[str]:
    return [
        part
        for part in PARTS
        if part not in _OPTIONAL or any(move.parts.get(part) for move in moves)
    ]
