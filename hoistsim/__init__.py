"""Cyclic hoist scheduling for plating lines: an exact solver, and an independent replay that checks it.

The names in `__all__` are the public interface; the modules behind them may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hoistsim.confirmation import Confirmation, confirm
from hoistsim.export import save_schedule
from hoistsim.files.load import load_line, load_orders, load_schedule
from hoistsim.files.save import save_line
from hoistsim.live.controller import Controller
from hoistsim.model.errors import HoistsimError, InputError
from hoistsim.model.hoist import Hoist, Rail
from hoistsim.model.line import Line
from hoistsim.model.orders import Order
from hoistsim.model.part import Part, Step
from hoistsim.model.schedule import Move, Plan, Schedule
from hoistsim.model.station import Station
from hoistsim.planning.plan import plan
from hoistsim.planning.result import Result
from hoistsim.planning.solve import solve
from hoistsim.simulation.faults.violations import Violation
from hoistsim.simulation.replay import Replay, verify
from hoistsim.stepping.table import steps
from hoistsim.whatif.duplicate import duplicate, with_duplicate
from hoistsim.whatif.generator import random_line
from hoistsim.whatif.margins import margins
from hoistsim.whatif.shift.simulate import simulate
from hoistsim.whatif.sizing import size
from hoistsim.whatif.stress import stress
from hoistsim.whatif.study import study
from hoistsim.whatif.sweep import sweep

if TYPE_CHECKING:
    from hoistsim.fitting.fit import fit
    from hoistsim.opcua.commands import control, emulate
    from hoistsim.plots.fit import plot_fit
    from hoistsim.plots.occupancy import plot_occupancy
    from hoistsim.plots.time_way import plot_time_way
    from hoistsim.plots.whatifs import (
        plot_duplication,
        plot_margins,
        plot_sizing,
        plot_stress,
        plot_study,
        plot_sweep,
    )
    from hoistsim.report.page import write_report

__version__ = "1.1.0"
__all__ = [
    "Confirmation",
    "Controller",
    "Hoist",
    "HoistsimError",
    "InputError",
    "Line",
    "Move",
    "Order",
    "Part",
    "Plan",
    "Rail",
    "Replay",
    "Result",
    "Schedule",
    "Station",
    "Step",
    "Violation",
    "confirm",
    "control",
    "duplicate",
    "emulate",
    "fit",
    "load_line",
    "load_orders",
    "load_schedule",
    "margins",
    "plan",
    "plot_duplication",
    "plot_fit",
    "plot_margins",
    "plot_occupancy",
    "plot_sizing",
    "plot_stress",
    "plot_study",
    "plot_sweep",
    "plot_time_way",
    "random_line",
    "save_line",
    "save_schedule",
    "simulate",
    "size",
    "solve",
    "steps",
    "stress",
    "study",
    "sweep",
    "verify",
    "with_duplicate",
    "write_report",
]


def __getattr__(name: str) -> Any:
    """Drawing loads matplotlib, and fitting numpy, so each waits until it is asked for."""
    if name not in __all__:
        raise AttributeError(f"module 'hoistsim' has no attribute {name!r}")
    modules = {
        "control": "opcua.commands",
        "emulate": "opcua.commands",
        "fit": "fitting.fit",
        "plot_fit": "plots.fit",
        "write_report": "report.page",
        "plot_occupancy": "plots.occupancy",
        "plot_time_way": "plots.time_way",
    }
    module = modules.get(name, "plots.whatifs")
    return getattr(import_module(f"hoistsim.{module}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
