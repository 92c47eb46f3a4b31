"""credrate beside its peers, on seeded data. Usage: python -m benchmarks.speed [NAME...]

The data are kept in .bench/. Wisconsin's are public, and read from $CREDRATE_PUBLIC_DATA/data.
"""

import os
import shutil
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import credrate.credibility as cr
import numpy as np

from .exports import EXPORTS, exported
from .measure import CREDRATE, Cost, call, command, machine, race
from .simulated import book, panel, policies, study

HERE = Path(__file__).parent
DATA = HERE.parent / ".bench"
ALONE = "\n[credibility]\ncompare = []\n"
WISCONSIN = """
[exposure]
path = '{0}/wisconsin_policies.csv'
class = "EntityType"
risk = "PolicyNum"
period = "Year"
exposure = "BCcov"
premium = "Premium"

[claims]
path = '{0}/wisconsin_claims.csv'
risk = "PolicyNum"
period = "Year"
amount = "Claim"
"""


def actuar(task: str, groups: int) -> Callable[[], Cost]:
    import polars as pl

    path = DATA / f"panel-{groups}.csv"
    pl.DataFrame(panel(groups)).write_csv(path)
    return command("Rscript", HERE / "peers.R", task, path, self_timed=True)


def run(settings: Path, *flags: str) -> Callable[[], Cost]:
    def timed() -> Cost:
        shutil.rmtree(DATA / "out", ignore_errors=True)
        return command(CREDRATE, "run", settings, "--out", DATA / "out", *flags)()

    return timed


def step(name: str, settings: Path) -> Callable[[], Cost]:
    """One step of a draft with its reports."""

    def timed() -> Cost:
        shutil.rmtree(DATA / "out", ignore_errors=True)
        words = sys.executable, HERE / "one_step.py", name, settings, DATA / "out"
        return command(*words, self_timed=True)()

    return timed


def national_book() -> Path:
    return book(DATA / "national", 200_000, 50, 5_000_000)


def beside_the_clean_book(title: str, settings: Path) -> None:
    rivals = {"clean CSV": study(national_book(), "alone", ALONE), title: settings}
    timed = {name: run(path, "--draft", "--no-reports") for name, path in rivals.items()}
    race("5 million claims, compare = []", timed, 3)


def buhlmann_straub() -> None:
    import pandas as pd
    import polars as pl
    from actuarcredibility import BuhlmannStraubModel
    from insurance_credibility import BuhlmannStraub

    ordered = panel(100_000)
    order = np.random.default_rng(3).permutation(len(ordered["group"]))
    shuffled = {name: column[order] for name, column in ordered.items()}
    shuffled["group"] = [f"P{group:07d}" for group in shuffled["group"]]
    for title, columns in (("sorted integer ids", ordered), ("shuffled text ids", shuffled)):
        pandas, polars = pd.DataFrame(columns), pl.DataFrame(columns)
        rivals = {
            "credrate, from pandas": lambda t=pandas: cr.buhlmann_straub(
                cr.Experience.from_columns(**t)
            ),
            "credrate, from polars": lambda t=polars: cr.buhlmann_straub(
                cr.Experience.from_columns(**t.to_dict())
            ),
            "actuarcredibility": lambda t=pandas: BuhlmannStraubModel().fit(
                t, "group", "ratio", "exposure"
            ),
            "insurance-credibility": lambda t=polars: BuhlmannStraub().fit(
                t, "group", "period", "ratio", "exposure"
            ),
        }
        timed = {name: call(work) for name, work in rivals.items()}
        wide = {"actuar, from a wide table": actuar("flat", 100_000)} if columns is ordered else {}
        race(f"Bühlmann-Straub, 100,000 x 10, {title}", timed | wide, 7)


def regression() -> None:
    columns = panel(2_000)
    for intercept in ("barycentre", "origin"):
        ours = call(
            lambda at=intercept: cr.regression(cr.Experience.from_columns(**columns), intercept=at)
        )
        race(
            f"Regression, 2,000 x 10, {intercept}",
            {"credrate": ours, "actuar": actuar(intercept, 2_000)},
            5,
        )


def robust_bayes() -> None:
    sizes = {
        f"{groups:,} groups": cr.Experience.from_columns(**panel(groups))
        for groups in (1_000, 10_000)
    }
    race(
        "robust_bayes with bounds",
        {name: call(lambda e=e: cr.robust_bayes(e)) for name, e in sizes.items()},
        5,
    )


def national() -> None:
    folder = national_book()
    rivals = {
        "credrate, compare = []": run(study(folder, "alone", ALONE), "--draft", "--no-reports"),
        "R: data.table and actuar": command("Rscript", HERE / "peers.R", "book", folder),
        "credrate, every method": run(study(folder, "all"), "--draft", "--no-reports"),
    }
    race("5 million claims, 1 million exposure rows, 200,000 risks", rivals, 5)


def export(name: str) -> None:
    beside_the_clean_book(EXPORTS[name].title, exported(national_book(), name, ALONE))


def capped() -> None:
    settings = study(national_book(), "capped", ALONE + "[large_losses]\ncap = 50000\n")
    beside_the_clean_book("with a cap on each claim", settings)


def workbook() -> None:
    """With more cores, the scenarios run at the same time, and their share would count too."""
    settings = study(national_book(), "one-core", ALONE + "[compute]\nworkers = 1\n")
    race("200,000 risks, one core", {"writing rates.xlsx": step("write-workbook", settings)}, 3)


def tariff() -> None:
    settings = policies(DATA / "policies", 5_000_000)
    rivals = {"credrate, every method": run(settings, "--draft", "--no-reports")}
    race("5 million policies with ten factors", rivals, 3)


def tenfold() -> None:
    small = study(national_book(), "alone", ALONE)
    large = book(DATA / "tenfold", 2_000_000, 50, 50_000_000)
    limited = study(large, "limited", ALONE + '[compute]\nmemory = "4GB"\n')
    rivals = {
        "5 million claims": small,
        '50 million claims, memory = "4GB"': limited,
    }
    race(
        "Ten times the data",
        {name: run(path, "--draft", "--no-reports") for name, path in rivals.items()},
        3,
    )


def reports() -> None:
    settings = study(book(DATA / "classes-121", 1_210, 121, 30_000), "all")
    html_only = run(settings, "--draft")
    html_only()
    pages = shutil.copytree(DATA / "out" / "classes", DATA / "pages", dirs_exist_ok=True)
    rivals = {
        "a serial WeasyPrint loop": command(sys.executable, HERE / "serial_pdfs.py", pages),
        "the whole draft with PDFs, portfolio too": run(settings, "--draft", "--pdf"),
        "the same draft without PDFs": html_only,
    }
    race("121 class reports", rivals, 3)
    many = study(book(DATA / "classes-1000", 10_000, 1_000, 250_000), "all")
    rivals = {"with PDFs": run(many, "--draft", "--pdf"), "without PDFs": run(many, "--draft")}
    race("1,000 class reports", rivals, 1)


def class_pdf() -> None:
    """The difference between two books leaves out the start-up and the portfolio's report."""
    rivals = {}
    for classes in (10, 50):
        folder = book(DATA / f"classes-{classes}", 10 * classes, classes, 250 * classes)
        settings = study(folder, "one-core", "[compute]\nworkers = 1\n")
        rivals[f"{classes} classes"] = step("render-pdf", settings)
    few, many = race("Rendering PDFs on one core", rivals, 3)
    print(f"  each further class: {(many - few) / 40:.2f} core-seconds")


def wisconsin() -> None:
    data = Path(os.environ.get("CREDRATE_PUBLIC_DATA", "")).absolute() / "data"
    if not (data / "wisconsin_claims.csv").exists():
        print("\nWisconsin is left out: $CREDRATE_PUBLIC_DATA/data has no wisconsin_claims.csv")
        return
    settings = DATA / "wisconsin.toml"
    settings.write_text(WISCONSIN.format(data), encoding="utf-8")
    race("Wisconsin, every method", {"run --draft": run(settings, "--draft")}, 5)
    print(f"  run.duckdb: {(DATA / 'out' / 'run.duckdb').stat().st_size / 1e6:.2f} MB")


def small() -> None:
    import polars as pl

    pl.DataFrame(panel(5, 12)).write_csv(DATA / "five.csv")
    columns = (
        "--class",
        "group",
        "--period",
        "period",
        "--exposure",
        "exposure",
        "--ratio",
        "ratio",
    )
    race(
        "fit on 5 x 12, Hachemeister's size",
        {"credrate fit": command(CREDRATE, "fit", DATA / "five.csv", *columns)},
        7,
    )
    settings = study(book(DATA / "small", 1_200, 6, 6_258), "all")
    rivals = {
        "run --draft": run(settings, "--draft"),
        "run --draft --pdf": run(settings, "--draft", "--pdf"),
        "run, on a temporary server": run(settings),
    }
    race("6,258 claims in 6 classes, Wisconsin's size", rivals, 5)


BENCHMARKS: dict[str, Callable[[], None]] = {
    **{work.__name__: work for work in (buhlmann_straub, regression, robust_bayes, national)},
    **{name: partial(export, name) for name in EXPORTS},
    **{work.__name__: work for work in (capped, workbook, tariff, tenfold)},
    **{work.__name__: work for work in (reports, class_pdf, wisconsin, small)},
}


def main() -> None:
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"There is no benchmark {unknown.pop()}. There are: {', '.join(BENCHMARKS)}")
    DATA.mkdir(exist_ok=True)
    print(machine())
    for name in sys.argv[1:] or BENCHMARKS:
        BENCHMARKS[name]()


if __name__ == "__main__":
    main()
