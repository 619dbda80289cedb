"""Reconstruct a polynomial over GF(2) or GF(p) from residues that are all slightly wrong.

The method is the multi-level robust Chinese remainder theorem of Li Xiao and Xiang-Gen Xia
(arXiv 1703.07907). Start with ``RobustCRT``.
"""

from . import _core, bounds
from ._code import RobustCRT, Trace
from ._core import (
    GF2Poly,
    InconsistentResiduesError,
    PrimeFieldPoly,
    backend,
    chinese_remainder,
    design_moduli,
)
from ._experiments import SimulationResult, SweepResult, simulate, sweep
from ._levels import Level, LevelTable

__version__: str = _core.VERSION

__all__ = [
    "GF2Poly",
    "InconsistentResiduesError",
    "Level",
    "LevelTable",
    "PrimeFieldPoly",
    "RobustCRT",
    "SimulationResult",
    "SweepResult",
    "Trace",
    "backend",
    "bounds",
    "chinese_remainder",
    "design_moduli",
    "simulate",
    "sweep",
]
