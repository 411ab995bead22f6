"""A result's claims in words, the same on the terminal and in the report."""

from hoistsim.model.quantities import plain
from hoistsim.planning.result import Result


def proof_in_words(result: Result) -> str:
    if result.status == "optimal":
        return "proved optimal"
    if not result.lower_bound or result.gap is None:
        return "not proved optimal"
    return (
        f"not proved optimal (lower bound {plain(result.lower_bound)} s, gap {plain(100 * result.gap, 1)} %)"
    )


def circuit_heading(result: Result) -> str:
    total = sum(link.seconds for link in result.critical_circuit)
    cycles = total / (result.cycle_time or 1)
    return f"What limits the cycle: these add up to {'the cycle time' if cycles == 1 else f'{cycles} cycles'}"
