"""Notes that the answers for a cycle and for a plan share."""

import os

from hoistsim.model.layout import has_measured_times
from hoistsim.model.line import Line
from hoistsim.model.remarks import listed, wetter_than_handling
from hoistsim.model.travel import Travel
from solver.control import Control


class SolverFault(RuntimeError):
    """A search's answer failed an independent check."""


def note_on_fault(problem: str) -> str:
    """The note for the user, who still gets the best valid answer. With HOISTSIM_STRICT set, an error."""
    if os.environ.get("HOISTSIM_STRICT"):
        raise SolverFault(problem)
    return (
        "A search gave an answer that failed its check, so this is the best one that passed, and no search's "
        f"proof is used. That is a fault in hoistsim; please report it with your files. {problem}"
    )


def why_stopped(control: Control) -> str:
    return "The search was interrupted." if control.interrupted else "The search reached its time limit."


def cautions(line: Line) -> list[str]:
    """What any result for this line should be read with."""
    too_wet = [name for track in line.tracks for name in wetter_than_handling(line, track)]
    doubts = [f"The wet time in {listed(too_wet)} is longer than lowering and lifting take; check it."]
    return [*_on_paths(line), *(doubts if too_wet else ())]


def _on_paths(line: Line) -> list[str]:
    """Where the path of a hoist is not known exactly, and the rule that stands in may have cost time."""
    shared = [track for track in line.tracks if track.hoist.count > 1]
    if any(has_measured_times(line, track) for track in shared):
        return [
            "Measured times do not say where a hoist is on the way, so it counts as taking up all the rail "
            "between the two ends of such a move, and as stepping aside at its slowest empty pace. "
            "That is cautious and may have cost time."
        ]
    accelerates = any(track.hoist.acceleration or track.hoist.empty_acceleration for track in shared)
    if accelerates and any(rail.outruns_neighbours for rail in Travel(line).rails):
        return [
            "An empty hoist gathers speed more slowly than a loaded one, so a move counts as taking up all "
            "the rail between its two ends. That is cautious and may have cost time."
        ]
    return []
