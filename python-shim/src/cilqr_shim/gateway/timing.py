"""The 100 Hz schedule, and how well it and the commands kept time."""

from __future__ import annotations

import math
from collections import Counter

from .limits import PERIOD

RESOLUTION = 1e-5  # s
ROUNDING = 1e-9  # s


class Histogram:
    """Durations. Its size does not grow with the length of a run."""

    def __init__(self) -> None:
        self._bins: Counter[int] = Counter()

    def add(self, duration: float) -> None:
        self._bins[round(duration / RESOLUTION)] += 1

    def summary(self) -> dict[str, float] | None:
        bins = sorted(self._bins.items())
        count = sum(size for _, size in bins)
        if not count:
            return None

        def quantile(share: float) -> float:
            remaining = math.ceil(share * count)
            return next(value for value, size in bins if (remaining := remaining - size) <= 0) * RESOLUTION

        mean = sum(value * size for value, size in bins) / count * RESOLUTION
        return {"count": count, "mean": mean, "p50": quantile(0.5), "p99": quantile(0.99), "max": quantile(1)}


class Schedule:
    """Sends are due at whole periods from time zero, so lateness never adds up."""

    def __init__(self) -> None:
        self._slot = 0
        self._last: float | None = None
        self.missed = 0
        self.jitter = Histogram()

    @property
    def due(self) -> float:
        return self._slot * PERIOD

    def is_due(self, now: float) -> bool:
        return now + ROUNDING >= self.due

    def served(self, now: float) -> None:
        """Slots that have passed are skipped: a burst would only carry the same command again."""
        skipped = max(0, math.floor((now - self.due) / PERIOD))
        self._slot += 1 + skipped
        if self._last is not None:
            self.missed += skipped
            self.jitter.add(abs(now - self._last - PERIOD))
        self._last = now
