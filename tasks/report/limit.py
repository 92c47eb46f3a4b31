"""How many classes can have reports."""

from ...study.errors import UserError

MOST_REPORTS = 5_000


def require_few_enough(classes: int) -> None:
    if classes > MOST_REPORTS:
        raise UserError(
            f"There are {classes:,} classes, and reports stop at {MOST_REPORTS:,}. If class under "
            "[exposure] names the policies, set it as risk; or run with --no-reports."
        )
