"""Making the estimates add up to the adjusted losses, unless that would undo the method."""

import numpy as np

from ...credibility.catalogue import METHODS
from ...credibility.columns import Floats, divide
from ...study.errors import SettingFault
from ..adjust.step import Adjusted
from ..estimate.selection import Estimated


def balance_factor(
    adjusted: Adjusted, estimated: Estimated, asked: bool | str | None
) -> tuple[float, str | None]:
    """With the reason, where one that would differ from 1 is not applied."""
    classes, method = adjusted.book.classes, METHODS[estimated.method]
    expected = float(classes.group_exposure @ estimated.classes.estimate)
    actual = float(classes.group_loss.sum())
    if asked is False or expected <= 0 or abs(actual / expected - 1) <= 1e-12:
        return 1.0, None
    given = estimated.level_is_given or adjusted.complement in ("manual", "current")
    anyway = f" With balance = true under [rates], they are multiplied by {actual / expected:.3f}."
    reasons = {
        "that would take out the trend that the regression forecasts.": method.trends,
        "with one class that would give its own experience full weight.": classes.exposed.sum()
        == 1,
        "there are none, and every rate would be nil.": actual <= 0,
        f"that would take no notice of the complement's level.{anyway}": given and not asked,
        f"that would give old periods their full weight again.{anyway}": method.recent
        and not asked,
    }
    if reason := next((reason for reason, holds in reasons.items() if holds), None):
        return 1.0, f"Estimates are not balanced to the adjusted losses: {reason}"
    return actual / expected, None


def on_complements(adjusted: Adjusted, estimated: Estimated, balance: float) -> Floats:
    """Each class's factor where the 1 - Z terms alone bear the balance (Boor)."""
    estimates, exposure = estimated.classes, adjusted.book.classes.group_exposure
    if balance == 1:
        return np.ones(len(exposure))
    borrowed = (1 - estimates.z) * estimates.complement
    lacking = (balance - 1) * float(exposure @ estimates.estimate)
    total = float(exposure @ borrowed)
    if not total > max(-lacking, 0):
        why = "this method has no single Z" if np.isnan(total) else "they are too small to bear it"
        raise SettingFault(
            ["rates", "balance"], f"it cannot be put on the complements: {why}. Set balance = true."
        )
    return 1 + divide(borrowed * lacking / total, estimates.estimate)
