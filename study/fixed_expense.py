"""A relativity or a modifier multiplies a rate, but for the part that pays the fixed expense."""

from typing import Any

import numpy as np


def multiplied(rate: Any, multiplier: Any, fixed_rate: float) -> Any:
    """For numbers or arrays. SQL has a macro of the same name."""
    return multiplier * rate + (1 - multiplier) * np.minimum(fixed_rate, rate)
