"""The table `sensitivities`: each scenario is estimated and priced in full."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from math import isnan

import numpy as np

from ...credibility.book import Rating
from ...credibility.catalogue import METHODS
from ...study.database import Database
from ...study.errors import UserError
from ...study.progress import counting
from ...study.queries import query
from ...study.settings import Settings
from ...study.workshop import Progress
from ..adjust.step import Adjusted
from ..estimate.choices import Choice, choose_methods
from ..estimate.fitting import fit_method
from ..estimate.selection import Estimated, select
from ..price.pricing import Pricing, Terms, work_out
from ..summarise.step import Summaries
from .largest_claims import LargestClaims
from .trials import TRENDS, Trial

_ORDER = (*TRENDS, "largest_claim", "oldest_period", "other_method")
_LEAST_PASSES = 10
_MOST_WORK = 20_000_000  # cells, over all the passes without a claim
_CELLS_PER_CLASS = 500  # what pricing a class costs

Tried = tuple[Trial, Callable[[], Adjusted | None]]
"""A trial, and what gives its experience: None if a run with that change would be refused."""

_Subjects = dict[str | None, str | None]


@dataclass(frozen=True)
class _Scenario:
    name: str
    experience: Callable[[], Adjusted | None]
    subjects: _Subjects
    """The classes that it is about, None for the portfolio, and what it changes for each."""
    others: int = 0
    fitted: tuple[Choice, Rating] | None = None
    """By default the selected method is fitted again."""


@dataclass(frozen=True)
class Varied:
    """The table `sensitivities`."""


def vary(
    db: Database,
    summaries: Summaries,
    adjusted: Adjusted,
    estimated: Estimated,
    settings: Settings,
    tried: Sequence[Tried],
    progress: Progress,
) -> Varied:
    def for_all(subject: str | None) -> _Subjects:
        return dict.fromkeys([None, *summaries.classes], subject)

    scenarios = [_Scenario(one.name, again, for_all(one.without_period)) for one, again in tried]
    if adjusted.shape.has_counts:
        scenarios += _without_claims(LargestClaims(db, summaries, adjusted, settings), adjusted)
    if other := estimated.runner_up:
        subjects = for_all(other[0].name)
        scenarios.append(_Scenario("other_method", lambda: adjusted, subjects, fitted=other))
    scenarios.sort(key=lambda scenario: _ORDER.index(scenario.name))
    choice, terms = choose_methods(settings.credibility, settings.methods)[0], Terms.of(settings)
    each = counting(scenarios, "Trying other assumptions", progress)
    rows = [row for scenario in each for row in _rated(scenario, choice, terms)]
    db.execute(query("vary/tables"))
    db.insert("sensitivities", rows)
    return Varied()


def _without_claims(claims: LargestClaims, adjusted: Adjusted) -> Iterator[_Scenario]:
    """A pass per class. Where that is too much work, classes share one, and say so."""
    book, count = adjusted.book, len(claims.classes)
    names = book.classes.groups.tolist()
    cells = (book.risks or book.classes).exposure.size + _CELLS_PER_CLASS * len(names)
    passes = min(max(_MOST_WORK // cells, _LEAST_PASSES), count)
    for first in range(passes):
        # The largest of all is the portfolio's, so it has a pass to itself.
        group = np.arange(first, count, passes - 1) if first else np.zeros(1, np.intp)
        subjects: _Subjects = {
            names[claims.classes[n]]: repr(float(claims.amounts[n])) for n in group
        }
        if first == 0 and claims.has_largest_of_all:
            subjects[None] = repr(float(claims.amounts[0]))
        yield _Scenario("largest_claim", partial(claims.without, group), subjects, len(group) - 1)


def _rated(scenario: _Scenario, choice: Choice, terms: Terms) -> Iterator[tuple[object, ...]]:
    figures = {}
    with suppress(UserError):  # a run with that change would be refused, and the report says so
        if adjusted := scenario.experience():
            adjusted = replace(adjusted, earlier={})
            fitted = scenario.fitted or _refitted(choice, adjusted)
            estimated = select(adjusted, *fitted, terms.modifiers)
            figures = _figures(adjusted, work_out(adjusted, estimated, terms))
    for name, subject in scenario.subjects.items():
        yield scenario.name, subject, name, scenario.others, *figures.get(name, (None,) * 4)


def _refitted(choice: Choice, adjusted: Adjusted) -> tuple[Choice, Rating]:
    quick = choice.settings | dict(METHODS[choice.name].forecast_settings)
    fit = fit_method(replace(choice, settings=quick), adjusted)
    return fit.choice, fit.rating


def _figures(adjusted: Adjusted, pricing: Pricing) -> dict[str | None, tuple[float | None, ...]]:
    both = pricing.indicated, pricing.charged.rate
    columns = (*both, *(rates / pricing.today.rates - 1 for rates in both))
    by_class = (
        tuple(None if isnan(x) else x for x in row) for row in np.column_stack(columns).tolist()
    )
    premiums = (float(pricing.volume.premium(rates).sum()) for rates in both)
    return {
        None: (*premiums, *map(pricing.overall_change, both)),
        **dict(zip(adjusted.book.classes.groups.tolist(), by_class, strict=True)),
    }
