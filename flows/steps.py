"""The order of the steps, written once for tracked runs, drafts and recomputations."""

import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from contextvars import copy_context
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import ParamSpec, Protocol, TypeVar

from ..study.errors import UserError
from ..study.executors import core_count, fitting_cluster, fitting_threads
from ..study.facts import Facts
from ..study.progress import so_far
from ..study.run_folder import staging, workshop_in
from ..study.settings_file import Study
from ..study.workshop import Plan, Progress, Workshop, open_workshop
from ..tasks.adjust.factors import Adjustments
from ..tasks.adjust.step import Adjusted, adjust
from ..tasks.adjust.tariff.fitting import Dimensions
from ..tasks.check.step import Checked, check
from ..tasks.estimate.choices import Choice, choose_methods
from ..tasks.estimate.fitting import Fit, fit_method
from ..tasks.estimate.selection import Estimated
from ..tasks.estimate.step import estimate
from ..tasks.load.size import is_small
from ..tasks.load.step import Loaded, load
from ..tasks.price.pricing import Terms
from ..tasks.price.step import Priced, price
from ..tasks.report.csv_files import write_csv_files, write_estimates
from ..tasks.report.facts import record_facts
from ..tasks.report.limit import require_few_enough
from ..tasks.report.risk_histories import store_risk_histories
from ..tasks.report.what_if.step import write_what_if
from ..tasks.report.workbook import write_workbook
from ..tasks.review.step import Reviewed, review
from ..tasks.seal.step import seal
from ..tasks.summarise.step import Summaries, summarise
from ..tasks.summarise.window import Dating
from ..tasks.vary.step import Tried, Varied, vary
from ..tasks.vary.trials import Trial, list_trials
from .overlapping import import_for, meanwhile
from .preflight import preflight

_MOST_RISKS_WITHOUT_REPORTS = 20_000  # above it, figures alone are asked for where speed counts

P = ParamSpec("P")
T = TypeVar("T")


class Step(Protocol):
    """Carries out one step: at once, or as a Prefect task of that name."""

    def __call__(
        self, name: str, work: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs
    ) -> T: ...


def directly(name: str, work: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
    return work(*args, **kwargs)


def _silently(_: str) -> None:
    """The progress of a trial is not shown."""


@dataclass(frozen=True)
class Job:
    """Hands each step the settings that it uses. No step sees this."""

    study: Study
    plan: Plan
    shop: Workshop
    progress: Progress
    step: Step = directly

    def rate(self, destination: Path) -> None:
        study, plan, shop, step = self.study, self.plan, self.shop, self.step
        with ExitStack() as others:
            methods = [choice.name for choice in self._choices()]
            to_import = partial(import_for, methods, with_reports=plan.html)
            imported = others.enter_context(self._meanwhile(to_import))
            loaded = self.load()
            ahead = others.enter_context(self._trying_ahead(loaded))
            checked = self.check(self._few_enough(self.summarise(loaded)))
            adjusted = self.adjust(checked, backtest=True)
            imported.result()
            estimated = self.estimate(adjusted)
            first = others.enter_context(self._beside(lambda job: job.write_estimates(estimated)))
            priced = self.price(adjusted, estimated)
            reviewed = self.review(adjusted, estimated, priced)
            valued = study.settings.study.valuation_date
            facts = step("record", record_facts, shop.db, plan, valued, loaded, adjusted, priced)
            is_whole = plan.html or shop.db.count("risks") <= _MOST_RISKS_WITHOUT_REPORTS
            outputs = []
            tables = others.enter_context(
                self._beside(lambda job: job._write_tables(facts, reviewed, with_workbook=is_whole))
            )
            if is_whole:
                step("record-risks", store_risk_histories, shop.db, adjusted, priced)
                results = facts, adjusted, estimated, priced, study.settings
                outputs.append(step("write-what-if", write_what_if, shop, *results))
            if plan.html:
                earlier = checked.summaries, adjusted, estimated, study.settings
                tried = ahead.result() if ahead else self._trials(loaded, checked)
                varied = step("vary", vary, shop.db, *earlier, tried, self.progress)
                outputs += self._render(facts, reviewed, varied)
            # Most of it waits for the disk, so the tables go on. Unless forced, it would fail
            # while a query that is older than our last table still runs; forced, it waits.
            shop.db.execute("force checkpoint")
        outputs += [first.result(), *tables.result()]
        step("seal", seal, shop, facts, outputs, study, plan, destination)

    def load(self) -> Loaded:
        self.progress("Reading the data")
        shop, today = self.shop, self.plan.started.date()
        return self.step("load", load, shop.db, shop.scratch, self.study, today, self.plan.draft)

    def summarise(self, loaded: Loaded, *, is_trial: bool = False) -> Summaries:
        self.progress("Summarising")
        settings = self.study.settings
        return self.step(
            "summarise",
            summarise,
            self.shop.db,
            loaded,
            exposure=settings.exposure,
            claims=settings.claims,
            dating=Dating.of(settings),
            complement=settings.credibility.source,
            is_trial=is_trial,
        )

    def check(self, summaries: Summaries) -> Checked:
        self.progress("Checking the data")
        settings = self.study.settings
        return self.step(
            "check", check, self.shop.db, summaries, settings.exposure, settings.claims
        )

    def adjust(self, checked: Checked, *, backtest: bool, is_trial: bool = False) -> Adjusted:
        self.progress("Adjusting the losses")
        settings = self.study.settings
        return self.step(
            "adjust",
            adjust,
            self.shop.db,
            checked,
            Adjustments.of(settings),
            Dimensions(
                settings.factors,
                settings.tariff,
                settings.claims,
                settings.study.merge_labels,
                with_lift=self.plan.html,
                has_manual=settings.credibility.source == "manual",
                sets_rates=bool(settings.rates.overrides or settings.rates.minimum),
            ),
            complement=settings.credibility.source,
            methods=[choice.name for choice in self._choices()],
            backtest=backtest,
            is_trial=is_trial,
        )

    def estimate(self, adjusted: Adjusted) -> Estimated:
        """Each method is a step of its own, and several run at once."""
        compute, choices = self.study.settings.compute, self._choices()
        with (
            fitting_cluster(compute) as cluster,
            fitting_threads(compute, len(choices), is_small=self.shop.is_small) as threads,
        ):

            def fit(choice: Choice) -> Fit:
                self.progress(so_far(f"Fitting {choice.name}", choices.index(choice), len(choices)))
                return self.step(choice.name, fit_method, choice, adjusted, cluster)

            # A Prefect task finds its flow through the context, which a thread does not inherit.
            pending = [threads.submit(copy_context().run, fit, choice) for choice in choices]
            fits = [future.result() for future in pending]
        return self.step(
            "estimate", estimate, self.shop.db, adjusted, fits, self.study.settings.modifiers
        )

    def price(self, adjusted: Adjusted, estimated: Estimated) -> Priced:
        self.progress("Pricing")
        terms = Terms.of(self.study.settings)
        return self.step("price", price, self.shop.db, adjusted, estimated, terms)

    def review(self, adjusted: Adjusted, estimated: Estimated, priced: Priced) -> Reviewed:
        settings = self.study.settings
        return self.step("review", review, self.shop.db, adjusted, estimated, priced, settings)

    def write_estimates(self, estimated: Estimated) -> list[Path]:
        return self.step("write-estimates", write_estimates, self.shop, estimated)

    def write_figures(self, reviewed: Reviewed) -> list[Path]:
        self.progress("Writing the figures")
        return self.step(
            "write-figures", write_csv_files, self.shop, reviewed, has_reports=self.plan.html
        )

    @contextmanager
    def _trying_ahead(self, loaded: Loaded) -> Iterator[Future[list[Tried]] | None]:
        """Planning a small study's queries takes one core, so another tries them on a copy."""
        has_spare_core = self.shop.is_small and core_count(self.study.settings.compute) > 1
        if not (self.plan.html and has_spare_core):
            yield None
            return

        def try_all(job: Job) -> list[Tried]:
            trials = job._trials(loaded, Checked(job.summarise(loaded, is_trial=True)))
            done = [(trial, work()) for trial, work in trials]
            return [(trial, lambda kept=adjusted: kept) for trial, adjusted in done]

        with self.shop.db.beside() as db:
            db.use_copy()  # before either thread makes another table
            second = Job(self.study, self.plan, replace(self.shop, db=db), _silently)
            with self._meanwhile(partial(try_all, second)) as tried:
                yield tried

    def _trials(self, loaded: Loaded, checked: Checked) -> list[Tried]:
        trials = list_trials(self.shop.db, checked.summaries, self.study.settings)
        return [(trial, partial(self._try, loaded, checked, trial)) for trial in trials]

    def _try(self, loaded: Loaded, checked: Checked, trial: Trial) -> Adjusted | None:
        job = Job(replace(self.study, settings=trial.settings), self.plan, self.shop, _silently)
        with suppress(UserError), self.shop.db.undone():
            if trial.without_period is not None:
                checked = Checked(job.summarise(loaded, is_trial=True))
            return job.adjust(checked, backtest=False, is_trial=True)
        return None

    def _few_enough(self, summaries: Summaries) -> Summaries:
        if self.plan.html:
            require_few_enough(len(summaries.classes))
        return summaries

    def _write_tables(
        self, facts: Facts, reviewed: Reviewed, *, with_workbook: bool
    ) -> list[list[Path]]:
        files = [self.write_figures(reviewed)]
        if with_workbook:
            inputs, html = (self.shop, facts, reviewed, self.study.settings), self.plan.html
            files.append(self.step("write-workbook", write_workbook, *inputs, has_reports=html))
        return files

    def _beside(self, work: Callable[["Job"], T]) -> AbstractContextManager[Future[T]]:
        """Meanwhile, on another connection, which can read only the stored tables."""
        db = self.shop.db.beside()

        def closing() -> T:
            with db:  # at once, since a checkpoint would wait for ever on a query left half read
                return work(replace(self, shop=replace(self.shop, db=db)))

        return self._meanwhile(closing)

    def _meanwhile(self, work: Callable[[], T]) -> AbstractContextManager[Future[T]]:
        return meanwhile(work, in_parallel=core_count(self.study.settings.compute) > 1)

    def _render(self, facts: Facts, reviewed: Reviewed, varied: Varied) -> list[list[Path]]:
        from ..tasks.report.step import render_html, render_pdfs

        study, pdf = self.study, self.plan.pdf
        pages = self.step(
            "render-html",
            render_html,
            self.shop,
            facts,
            reviewed,
            varied,
            study,
            self.progress,
            has_pdfs=pdf,
        )
        if not pdf:
            return [pages.files]
        compute, pdfa = study.settings.compute, study.settings.report.pdfa
        pdfs = self.step("render-pdf", render_pdfs, pages, compute, self.progress, pdfa=pdfa)
        return [pages.files, pdfs]

    def _choices(self) -> list[Choice]:
        return choose_methods(self.study.settings.credibility, self.study.settings.methods)


def destination_of(study: Study, plan: Plan, out: Path | None) -> Path:
    return (out or study.runs / (plan.run_id + "-draft" * plan.draft)).absolute()


@contextmanager
def begun(study: Study, plan: Plan, destination: Path, progress: Progress) -> Iterator[Job]:
    preflight(study, plan)
    with (
        study.locating(),
        staging(destination) as root,
        open_workshop(root, study.settings.compute, is_small=is_small(study)) as shop,
    ):
        yield Job(study, plan, shop, progress)


@contextmanager
def unstored(study: Study, progress: Progress) -> Iterator[Job]:
    """A run in memory, which leaves nothing behind."""
    plan = Plan(draft=True, html=False, pdf=False)
    preflight(study, plan)
    with (
        study.locating(),
        workshop_in(Path(tempfile.gettempdir())) as root,
        open_workshop(root, study.settings.compute, stored=False) as shop,
    ):
        yield Job(study, plan, shop, progress)
