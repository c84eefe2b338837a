"""The analysis behind the last review."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class PreviousDraws:
    """Published estimates are a single draw."""

    draws: dict[str, NDArray[np.float64]]
    curve: str = "ricker"
    bias_correction: bool | None = None
    last_year: int | None = None
    spawners: str | None = None
