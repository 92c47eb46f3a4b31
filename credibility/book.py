"""Rating at two levels: classes against their complement, and risks against their class."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .catalogue import CLASS_SETTINGS, Method
from .columns import Floats, Integers, divide
from .errors import NotApplicable, SettingError
from .estimates import Estimates, weighted
from .experience import Experience
from .methods.recency import period_weights

Settings = Mapping[str, Any]

_MATERIAL = 0.05
_COSTS = ("complement", "estimate", "lower", "upper", "standard_error")


@dataclass(frozen=True)
class Book:
    classes: Experience
    risks: Experience | None = None
    risk_class: Integers | None = None  # each risk's row in `classes`
    home: Integers | None = None  # the row in `risks` that holds each one's history, if any moved
    complement: Floats | None = None  # per class; None leaves it to the method
    trend: Floats | None = None  # per period: the factor that its losses already carry
    times: Floats | None = None  # in periods: each one's average loss date, and last the rates'

    def histories(self, class_costs: Floats) -> Experience:
        """The risks, with all of a mover's experience in the row of its latest class.

        Exposure in another class becomes as much of that one's as has the same expected loss.
        """
        assert self.risks is not None
        if self.home is None:
            return self.risks
        risks, home = self.risks, self.home
        moved = np.flatnonzero(home != np.arange(len(home)))

        def gathered(cells: Floats) -> Floats:
            total = cells.copy()
            total[moved] = 0
            np.add.at(total, home[moved], cells[moved])
            return total

        exposure = gathered(risks.exposure * self.against_home(class_costs)[:, None])
        return replace(
            risks,
            exposure=exposure,
            ratio=divide(gathered(risks.exposure * risks.ratio), exposure),
            claim_count=None if risks.claim_count is None else gathered(risks.claim_count),
        )

    def against_home(self, class_costs: Floats) -> Floats:
        """Each row's class cost, over that of the class that holds its history."""
        assert self.risk_class is not None
        costs = class_costs[self.risk_class]
        found = divide(costs, costs if self.home is None else costs[self.home])
        return np.where(found > 0, found, 1.0)


@dataclass(frozen=True)
class Rating:
    """Each level's estimates, or why the method does not apply there."""

    classes: Estimates | str
    risks: Estimates | str | None


def rate_book(method: Method, book: Book, settings: Settings, *, risks: bool = True) -> Rating:
    """`settings` are the method's; those under "risk" replace them at the risk level."""
    for_classes = {name: value for name, value in settings.items() if name != "risk"}
    if method.trends:
        book = _for_own_trend(book)
        if book.times is not None:
            for_classes.setdefault("horizon", max(float(book.times[-1] - book.times[-2]), 0.0))
    if method.nested and book.risks is not None and book.complement is None:
        try:
            return _nested(method, book, for_classes)
        except NotApplicable:
            pass  # the risks are too thin for it; each level below gives its own reason
    try:
        if book.complement is None:
            classes = method.fit(book.classes, **for_classes)
        elif "collective" in for_classes:
            raise SettingError("collective cannot be set beside a complement per class")
        else:
            classes = _against(method, book.classes, book.complement, for_classes)
    except NotApplicable as reason:
        return Rating(str(reason), None if book.risks is None else str(reason))
    if book.risks is None or book.risk_class is None or not risks:
        return Rating(classes, None)

    return Rating(classes, risks_of(method, book, classes, {**settings, **for_classes}))


def risks_of(method: Method, book: Book, classes: Estimates, settings: Settings) -> Estimates | str:
    """The risks against these estimates of their classes, or why the method does not apply."""
    assert book.risk_class is not None
    sized = _with_claim_sizes(book.histories(classes.estimate), book.classes, book.risk_class)
    sized = replace(sized, _spent=_spent_on_classes(sized, classes, book.risk_class))
    try:
        fitted = rate_risks(method, sized, classes.estimate[book.risk_class], settings)
    except NotApplicable as reason:
        return str(reason)
    return _in_each_class(book, fitted, classes.estimate)


def rate_risks(method: Method, risks: Experience, costs: Floats, settings: Settings) -> Estimates:
    """Each risk against its expected loss cost. `settings` are the method's, as for classes."""
    for_classes = {name: value for name, value in settings.items() if name != "risk"}
    own = {**method.risk_settings, **_inherited(for_classes), **settings.get("risk", {})}
    return _against(method, risks, costs, own)


def recency_weights(book: Book, classes: Estimates) -> tuple[Floats, Floats] | None:
    """By class and period, if `classes` allow for drift: the weight of a unit of exposure in the
    class's own mean, and in the book's. Each averages 1 on the exposure that it covers."""
    if classes.method != "recency" or classes.parameters.get("rho", 1) == 1 or not classes.z.any():
        return None
    exposure, given = book.classes.exposure, book.complement
    fitted = book.classes if given is None else book.classes._relative_to(given)
    own, shared = period_weights(fitted, classes)
    own = np.where(classes.z[:, None] > 0, own, exposure)
    own *= divide(book.classes.group_exposure, own.sum(axis=1))[:, None]
    return divide(own, exposure), divide(shared * (exposure.sum() / shared.sum()), exposure)


def _spent_on_classes(
    risks: Experience, classes: Estimates, risk_class: Integers
) -> tuple[float, float]:
    """The degrees of freedom, and the expected loss, that fitting each class to its risks used up.

    A class's estimate follows its own risks, so they lie closer to it than to its true mean. In a
    book of many risks that is negligible, and the textbook formula stands.
    """
    expected = risks.group_exposure * np.maximum(classes.estimate[risk_class], 0)
    totals, squares = (np.bincount(risk_class, x, len(classes.z)) for x in (expected, expected**2))
    followed = (1 - (1 - np.nan_to_num(classes.z)) ** 2) * (totals > 0)
    weight = float(followed @ divide(squares, totals))
    is_material = _MATERIAL * totals.sum() < weight < (1 - _MATERIAL) * totals.sum()
    return (float(followed.sum()), weight) if is_material else (0.0, 0.0)


def _in_each_class(book: Book, risks: Estimates, class_costs: Floats) -> Estimates:
    """A mover costs the same multiple of every class that it has been in."""
    if book.home is None:
        return risks
    risks, scale = risks._rows(book.home), book.against_home(class_costs)
    scaled = {name: getattr(risks, name) * scale for name in ("observed", *_COSTS)}
    return replace(risks, **scaled, exposure=risks.exposure / scale)


def _inherited(settings: Settings) -> dict[str, Any]:
    dropped = set(CLASS_SETTINGS)
    if isinstance(settings.get("prior"), dict) or "values" in settings:
        dropped |= {"prior", "likelihood"}  # a prior for classes; the risks' is fitted
    return {name: value for name, value in settings.items() if name not in dropped}


def _against(
    method: Method, experience: Experience, expected: Floats, settings: Settings
) -> Estimates:
    """Fits actual over expected loss about a mean of 1, and returns loss costs again."""
    if not (expected * experience.group_exposure > 0).any():
        return _nothing_expected(method, experience)
    relative = experience._relative_to(expected)
    fitted = method.fit(relative, **{**settings, "collective": 1.0})
    unit = np.maximum(expected, 0)
    unexpected = experience.exposed & ~relative.exposed
    scaled = {name: getattr(fitted, name) * unit for name in _COSTS}
    remarks = {text: mask & ~unexpected for text, mask in fitted._remarks.items()}
    remarks["No loss is expected here, so own experience has nothing to be set against."] = (
        unexpected
    )
    result = replace(
        fitted,
        **scaled,
        exposure=experience.group_exposure,
        observed=np.where(unexpected, experience.group_mean, fitted.observed * unit),
        _remarks={},
        complement_share=None,
    )
    return result._noting(remarks)


def _nothing_expected(method: Method, experience: Experience) -> Estimates:
    remark = "No loss is expected here, so the estimate is 0."
    nil = weighted(method.fit.__name__, experience, 0.0, 0.0, parameters={})
    return nil._noting({remark: True})


def _nested(method: Method, book: Book, settings: Settings) -> Rating:
    assert book.risks is not None and book.risk_class is not None
    parents = (*(labels[book.risk_class] for labels in book.classes.parents), book.risk_class)
    risks = method.fit(replace(book.risks, parents=parents), **settings)
    classes = risks.levels[-1]  # in the order of their parents
    classes = replace(
        classes._rows(np.argsort(classes.groups)),
        groups=book.classes.groups,
        parents=book.classes.parents,
    )
    if book.home is None:
        return Rating(classes, risks)
    # The classes keep the experience that they had; a mover is then weighed on all of its own.
    risks = method.fit(replace(book.histories(classes.estimate), parents=parents), **settings)
    complement = classes.estimate[book.risk_class]
    shift = (1 - risks.z) * (complement - risks.complement)
    moved = {name: getattr(risks, name) + shift for name in ("estimate", "lower", "upper")}
    risks = replace(risks, **moved, complement=complement)
    return Rating(classes, _in_each_class(book, risks, classes.estimate))


def _for_own_trend(book: Book) -> Book:
    """Without the trend that the losses carry, and with each period at its true place in time."""

    def plain(experience: Experience) -> Experience:
        if book.trend is not None:
            experience = replace(experience, ratio=experience.ratio / book.trend)
        return experience if book.times is None else replace(experience, periods=book.times[:-1])

    return replace(book, classes=plain(book.classes), risks=book.risks and plain(book.risks))


def _with_claim_sizes(risks: Experience, classes: Experience, risk_class: Integers) -> Experience:
    if classes.claim_count is None or not classes.claim_count.any():
        return risks
    claims = classes.claim_count.sum(axis=1)
    overall = classes.group_loss.sum() / claims.sum()
    size = divide(classes.group_loss, claims)
    return replace(
        risks,
        _claim_size=np.where(size > 0, size, abs(overall) or 1.0)[risk_class],
        _frequency=divide(claims, classes.group_exposure)[risk_class],
    )
