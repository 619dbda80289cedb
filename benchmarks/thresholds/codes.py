"""Codes on either side of the thresholds of the encoder and the corrector in ``src/crt``."""

from functools import partial

from robust_crt import RobustCRT

from .. import systems
from . import Cases, Task


def _encode(count: int) -> Task:
    code = RobustCRT(systems.moduli(65521, 64, count))
    return partial(code.encode, systems.random_poly(code.q, code.dynamic_range - 1, seed=0))


WORKLOADS: dict[str, Cases] = {
    "TREE_MODULI": {f"{count} moduli": partial(_encode, count) for count in (3, 6, 12, 24)},
}
