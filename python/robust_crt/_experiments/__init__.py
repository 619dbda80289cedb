"""Monte Carlo experiments."""

from .functions import simulate, sweep
from .results import SimulationResult, SweepResult

__all__ = ["SimulationResult", "SweepResult", "simulate", "sweep"]
