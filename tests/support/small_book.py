"""A simulated book that is just large enough for every feature."""

import numpy as np

SMALL_BOOK = """
    [exposure]
    path = "e.csv"
    class = "class"
    parents = ["family"]
    risk = "risk"
    period = "year"
    exposure = "exposure"
    premium = "premium"
    [claims]
    path = "c.csv"
    id = "id"
    risk = "risk"
    period = "year"
    amount = "amount"
"""


def small_book(seed=5):
    """The files of four classes in two families, with six risks each, over 2020 to 2023."""
    random, exposure, claims = np.random.default_rng(seed), [], []
    for number, (name, cost) in enumerate({"A": 0.2, "B": 0.35, "C": 0.5, "D": 0.25}.items()):
        for risk in range(6):
            size, quality = random.integers(3, 12 + 8 * number), random.gamma(5, 0.2)
            for year in range(2020, 2024):
                zone, premium = "NS"[risk % 2], size * (500 + 40 * number) * (1 + risk / 10)
                family = "Light" if number < 2 else "Heavy"
                exposure.append(f"{name},{family},{name}{risk},{year},{size},{premium:.0f},{zone}")
                for amount in random.lognormal(6.5, 1, random.poisson(size * cost * quality)):
                    claims.append(f"K{len(claims)},{name}{risk},{year},{amount:.2f}")
    return {
        "e": "\n".join(["class,family,risk,year,exposure,premium,zone", *exposure, ""]),
        "c": "\n".join(["id,risk,year,amount", *claims, ""]),
    }


def as_toml(tables):
    """Each value is written as it stands."""
    return "".join(
        f"[{name}]\n" + "".join(f"{key} = {value}\n" for key, value in table.items())
        for name, table in tables.items()
    )


def merged(*studies):
    names = {name for study in studies for name in study}
    return {
        name: {key: value for study in studies for key, value in study.get(name, {}).items()}
        for name in sorted(names)
    }
