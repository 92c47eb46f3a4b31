"""One method's whole work on the books. It needs no files, so it can run on another machine."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace

from ...credibility.book import Book, Rating, rate_book
from ...credibility.catalogue import METHODS
from ...credibility.columns import Floats
from ...credibility.errors import SettingError
from ...study.errors import SettingFault
from ..adjust.step import Adjusted
from .choices import Choice
from .selection import cannot_rate


@dataclass(frozen=True)
class Fit:
    choice: Choice
    rating: Rating
    forecasts: dict[int, Floats]
    """Each class's forecast, for each tested period where the method applied."""
    risk_forecast: Rating | None
    """The selected method's rating before the last period, for the test of its modifiers."""


def fit_method(choice: Choice, adjusted: Adjusted, cluster: Executor | None = None) -> Fit:
    book = adjusted.book
    is_alone = book.complement is None and book.classes.exposed.sum() == 1
    if is_alone and adjusted.shape.has_factors and choice.name == "buhlmann_straub":
        # The class is the whole book, and so its own complement.
        choice = replace(choice, settings={"within": 0, "between": 1, **choice.settings})
    name, work = choice.name, (choice, adjusted.book, adjusted.earlier)
    try:
        fit = cluster.submit(_fit, *work).result() if cluster else _fit(*work)
    except SettingError as error:
        raise SettingFault(["methods", name], f"{error}.") from None
    if choice.selected and isinstance(fit.rating.classes, str):
        raise cannot_rate(choice, fit.rating.classes)
    return fit


def _fit(choice: Choice, full: Book, earlier: Mapping[int, Book]) -> Fit:
    method = METHODS[choice.name]
    rating = rate_book(method, full, choice.settings)
    quick = {key: value for key, value in choice.settings.items() if key != "horizon"}
    quick |= method.forecast_settings
    forecasts, risk_forecast = {}, None
    for period, book in earlier.items():
        with_risks = choice.selected and period == max(earlier)
        past = rate_book(method, book, quick, risks=with_risks)
        if not isinstance(past.classes, str):
            forecasts[period] = past.classes.estimate
        if with_risks:
            risk_forecast = past
    return Fit(choice, rating, forecasts, risk_forecast)
