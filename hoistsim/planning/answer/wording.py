"""A result's claims in words, the same on the terminal, in the report and in the workbench."""

from collections import Counter
from fractions import Fraction
from math import ceil

from hoistsim.model.display import clock_text
from hoistsim.model.quantities import plain
from hoistsim.planning.result import PlanResult, Result


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def is_best_possible(time_per_part: Fraction | None, bound: Fraction | None) -> bool:
    return time_per_part is not None and bound is not None and time_per_part <= bound


def at_most_percent(time: Fraction, bound: Fraction) -> str:
    """Rounded up, as it is a promise."""
    return f"{plain(Fraction(ceil(1000 * (1 - bound / time)), 10), 1)} %"


def throughput(time_per_part: Fraction) -> str:
    return f"{plain(time_per_part, 2)} s per part, {plain(3600 / time_per_part, 2)} parts per hour"


def headline(result: Result) -> str:
    if result.time_per_part is None:
        return f"no schedule {'exists' if result.status == 'infeasible' else 'was found'} ({result.status})."
    is_best = is_best_possible(result.time_per_part, result.time_per_part_bound)
    return f"{throughput(result.time_per_part)}{', the best possible' * is_best}."


def proof_in_words(result: Result) -> list[str]:
    """What is proved for this size of cycle, and what is left for others."""
    cycle, time, bound = result.cycle_time, result.time_per_part, result.time_per_part_bound
    if cycle is None or time is None:
        return []
    exact = "" if Fraction(plain(cycle)) == cycle else f" (exactly {cycle})"
    opening = f"Cycle time {plain(cycle)} s{exact} for {counted(result.parts_per_cycle, 'part')}"
    if is_best_possible(time, bound):
        return [f"{opening}; no cycle of any size is faster."]
    sentences = [f"{opening}, proved the shortest for that size."]
    if result.status != "optimal":
        gain = at_most_percent(cycle, result.lower_bound or Fraction(0))
        sentences = [f"{opening}, not proved the shortest: that size could gain at most {gain}."]
    if bound is not None:
        sentences.append(
            f"Another size could gain at most {at_most_percent(time, bound)}; to look, "
            "use --parts-per-cycle best."
        )
    return sentences


def claim(status: str, parts: int | None, time_per_part: Fraction | None, bound: Fraction | None) -> str:
    """The same in a few words, for a row of a table."""
    if time_per_part is None:
        return "no schedule" if status == "infeasible" else "none found"
    if is_best_possible(time_per_part, bound):
        return "the best possible"
    rest = "" if bound is None else f"; any size gains at most {at_most_percent(time_per_part, bound)}"
    return (f"best for {counted(parts or 1, 'part')}" if status == "optimal" else "NOT PROVED") + rest


def circuit_heading(result: Result) -> str:
    total = sum(link.seconds for link in result.critical_circuit)
    cycles = total / (result.cycle_time or 1)
    return f"What limits the cycle: these add up to {'the cycle time' if cycles == 1 else f'{cycles} cycles'}"


def folded_circuit(result: Result) -> list[tuple[int, Fraction, str]]:
    """Each term once, in the order in which it first comes: how often, its seconds, and what it is."""
    times = Counter((link.seconds, link.what) for link in result.critical_circuit)
    return [(count, seconds, what) for (seconds, what), count in times.items()]


def verdict_on(result: Result) -> str:
    """The answer to "Best possible?"."""
    if is_best_possible(result.time_per_part, result.time_per_part_bound):
        return "Yes, the best possible"
    return (
        f"Proved for {counted(result.parts_per_cycle, 'part')} per cycle"
        if result.status == "optimal"
        else "Not proved"
    )


def plan_headline(result: PlanResult) -> str:
    if result.makespan is None:
        return f"no plan {'exists' if result.status == 'infeasible' else 'was found'} ({result.status})."
    late, lateness = sum(bool(load.late) for load in result.loads), result.max_lateness or Fraction(0)
    text = (
        f"{counted(len(result.loads), 'load')} done in {plain(result.makespan)} "
        f"s ({clock_text(result.makespan)})"
    )
    if any(load.due is not None for load in result.loads):
        text += f", {late} late by up to {plain(lateness)} s" if late else ", all on time"
    return f"{text}{', the best possible' * (result.status == 'optimal')}." + " NOT VALID." * (
        not result.valid
    )


def plan_claims(result: PlanResult) -> list[str]:
    if result.makespan is None or result.lower_bound is None or not result.valid:
        return []
    if result.status == "optimal":
        return [
            "Proved: no plan is less late, and none that is as punctual ends sooner."
            if result.max_lateness
            else "Proved: no plan that is as punctual ends sooner."
            if any(load.due is not None for load in result.loads)
            else "Proved: no plan ends sooner."
        ]
    sentences = [
        f"Not proved the best: no plan ends before {plain(result.lower_bound)} s, a gap of "
        f"{at_most_percent(result.makespan, result.lower_bound)}."
    ]
    if result.max_lateness:
        is_least = result.max_lateness <= result.lateness_bound
        sentences.append(
            "No plan is less late."
            if is_least
            else f"In every plan some load is at least {plain(result.lateness_bound)} s late."
            if result.lateness_bound
            else "A plan that is less late may exist."
        )
    return sentences
