"""What to do when a search's answer fails its check: say so, and under test stop."""

import os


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
