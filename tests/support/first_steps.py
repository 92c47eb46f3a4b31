"""A study taken only as far as a test looks, in memory. The later steps cost more than these."""

from dataclasses import dataclass
from functools import cached_property

from credrate.flows.steps import Job
from credrate.study.database import Database
from credrate.study.findings import leading_checks
from credrate.study.queries import query
from credrate.study.settings_file import read_study
from credrate.study.workshop import Plan, Workshop
from studies import Result, write


@dataclass
class Tables(Result):
    db: Database

    def table(self, name):
        return self.db.rows(query(f"report/exports/{name}", leading=leading_checks()))

    def sql(self, select):
        rows = self.db.execute(select)
        return [tuple(float(v) if hasattr(v, "as_tuple") else v for v in row) for row in rows]

    @cached_property
    def classes(self):
        """Each class's figures as reported."""
        names = ("exposure", "loss", "claim_count")
        rows = self.sql(
            f"select risk_class, {', '.join(f'sum({name})' for name in names)} "
            "from class_experience group by class_id, risk_class order by class_id"
        )
        return {name: dict(zip(names, figures, strict=True)) for name, *figures in rows}

    def column(self, name):
        return [row[name] for row in self.classes.values()]


def _through(steps):
    def run(folder, *settings, **files):
        study = read_study(write(folder, *settings, **files))
        scratch = folder / "scratch"
        scratch.mkdir(exist_ok=True)
        shop = Workshop(Database(None, threads=1), folder, scratch)
        with study.locating():
            steps(Job(study, Plan(draft=True, html=False, pdf=False), shop, lambda _: None))
        return Tables(folder, shop.db)

    return run


load = _through(lambda job: job.load())
summarise = _through(lambda job: job.summarise(job.load()))
check = _through(lambda job: job.check(job.summarise(job.load())))
adjust = _through(lambda job: job.adjust(job.check(job.summarise(job.load())), backtest=False))
