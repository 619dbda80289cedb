"""The probabilities that trials estimate, computed apart from them."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from .. import _core
from .._core import RealCRT, RobustCRT
from .channel import RATES, Channel, Code, for_each


class Odds:
    """The chances of a code, which looks for its distance at most once."""

    def __init__(self, code: Code) -> None:
        self._code, self._count = code, len(code.moduli)

    def of(self, channel: Channel) -> tuple[float | None, float | None]:
        """``exact`` and ``guaranteed``."""
        code = self._code
        if isinstance(code, RealCRT):
            guaranteed = self._real_guarantee(code, channel)
            return 1.0 if guaranteed == 1 else None, guaranteed
        bad = self._bad(code, channel)
        guaranteed = self._guarantee(code, channel, bad)
        if channel.decoder == "reconstruct" and not any(getattr(channel, name) for name in RATES):
            rank = _core.success_rank(code, channel)
            return None if rank is None else float(code.q) ** -rank, guaranteed
        if any(bad) or channel.message_degree >= code.dynamic_range:
            return None, guaranteed
        # Only losses can then do harm, and `correct` refuses just those that pass the distance.
        is_tight = channel.decoder == "correct" or guaranteed == 1
        return guaranteed if is_tight else None, guaranteed

    @cached_property
    def _distance(self) -> int | None:
        try:
            return self._code.distance if isinstance(self._code, RobustCRT) else None
        except ValueError:
            return None

    @cached_property
    def _degrees(self) -> list[int]:
        return [m.degree for m in self._code.moduli] if isinstance(self._code, RobustCRT) else []

    def _bad(self, code: RobustCRT, channel: Channel) -> list[float]:
        """For each residue that is not lost, the chance that its error passes its bound."""
        spreads = (
            code.max_error_degree,
            channel.error_degree,
            channel.symbol_error_rate,
            channel.fault_rate,
        )
        chances = []
        for degree, bound, drawn, symbol, fault in zip(
            self._degrees, *(for_each(spread, self._count) for spread in spreads), strict=True
        ):
            clean = max(0, degree - 1 - bound)
            uniform = min(clean, max(0, drawn - bound))
            struck = _any_of(symbol, clean - uniform)
            by_chance = float(code.q) ** -uniform
            noisy = 1 - by_chance + by_chance * struck
            chances.append(fault * (1 - float(code.q) ** -clean) + (1 - fault) * noisy)
        return chances

    def _guarantee(self, code: RobustCRT, channel: Channel, bad: list[float]) -> float | None:
        corrects, lost = channel.decoder == "correct", for_each(channel.loss_rate, self._count)
        distance = self._distance if any(lost) or (corrects and any(bad)) else 1
        if distance is None:
            return None
        # The chances of each 2t + f below the distance, and of having left the guarantee.
        inside, outside = np.eye(1, distance)[0], 0.0
        for loss, wrong in zip(lost, bad, strict=True):
            grown = np.convolve(
                inside, [(1 - loss) * (1 - wrong), loss, (1 - loss) * wrong * corrects]
            )
            outside += grown[distance:].sum() + inside.sum() * (1 - loss) * wrong * (not corrects)
            inside = grown[:distance]
        in_range = float(code.q) ** -max(0, channel.message_degree + 1 - code.dynamic_range)
        return float(in_range * (1 - outside if outside < 0.5 else inside.sum()))

    def _real_guarantee(self, code: RealCRT, channel: Channel) -> float | None:
        """The most likely value has none. The other decoder needs every residue in its bound."""
        if channel.sigma is not None:
            return None
        spreads = code.max_error, channel.max_error, channel.loss_rate, channel.fault_rate
        chance = 1.0
        for modulus, bound, width, loss, fault in zip(
            map(float, code.moduli),
            *(for_each(spread, self._count) for spread in spreads),
            strict=True,
        ):
            # An error that wraps all the way round is small again.
            turns, rest = divmod(width + bound, modulus)
            small = (
                1 if width <= bound else (2 * bound * turns + min(rest, 2 * bound) - bound) / width
            )
            chance *= (1 - loss) * (fault * 2 * bound / modulus + (1 - fault) * small)
        return chance


def _any_of(rate: float, count: int) -> float:
    if count == 0 or rate == 1:
        return float(count > 0)
    return -math.expm1(count * math.log1p(-rate))
