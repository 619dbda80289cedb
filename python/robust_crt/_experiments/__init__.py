"""Monte Carlo experiments."""

from .results import SimulationResult, SweepResult
from .simulate import simulate, sweep

__all__ = ["SimulationResult", "SweepResult", "simulate", "sweep"]
