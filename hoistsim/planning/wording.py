"""A result's claims in words, the same on the terminal, in the report and in the workbench."""

from collections import Counter
from fractions import Fraction
from math import ceil

from hoistsim.model.display import clock_text, counted
from hoistsim.model.options import option
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import clock_of
from hoistsim.planning.result import PlanResult, Result


def is_best_possible(time_per_part: Fraction | None, bound: Fraction | None) -> bool:
    return time_per_part is not None and bound is not None and time_per_part <= bound


def at_most_percent(time: Fraction, bound: Fraction) -> str:
    """Rounded up, as it is a promise."""
    return f"{plain(Fraction(ceil(1000 * (1 - bound / time)), 10), 1)} %"


def throughput(time_per_part: Fraction) -> str:
    return f"{plain(time_per_part, 2)} s per part, {plain(3600 / time_per_part, 2)} parts per hour"


def _conditions(result: Result | PlanResult) -> str:
    """What a claim holds for, with a space in front; empty if it holds for all."""
    conditions = []
    if isinstance(result, PlanResult) and result.in_order:
        conditions.append("in the listed order")
    if isinstance(result, PlanResult) and len({load.priority for load in result.orders}) > 1:
        conditions.append("by the priorities")
    if isinstance(result, PlanResult) and result.staffed:
        conditions.append("in the staffed hours")
    if result.margin:
        conditions.append(f"with a margin of {plain(result.margin)} s")
    if isinstance(result, PlanResult) and result.kept_until is not None:
        conditions.append(f"with the moves kept up to {_moment(result, result.kept_until)}")
    return f" {' and '.join(conditions)}" if conditions else ""


def _moment(result: PlanResult, time: Fraction) -> str:
    clock = clock_of(result)
    return f"{plain(time)} s" if clock is None else clock.text(time)


def headline(result: Result) -> str:
    if result.time_per_part is None:
        return _nothing("schedule", result)
    if is_best_possible(result.time_per_part, result.time_per_part_bound):
        return f"{throughput(result.time_per_part)}, the best possible{_conditions(result)}."
    return f"{throughput(result.time_per_part)}."


def _nothing(noun: str, result: Result | PlanResult) -> str:
    outcome = "exists" if result.status == "infeasible" else "was found"
    return f"no {noun} {outcome}{_conditions(result)} ({result.status})."


def proof_in_words(result: Result) -> list[str]:
    """What is proved for this size of cycle, and what is left for others."""
    cycle, time, bound = result.cycle_time, result.time_per_part, result.time_per_part_bound
    if cycle is None or time is None:
        return []
    exact = "" if Fraction(plain(cycle)) == cycle else f" (exactly {cycle})"
    opening = f"Cycle time {plain(cycle)} s{exact} for {counted(result.parts_per_cycle, 'part')}"
    opening += _conditions(result)
    if is_best_possible(time, bound):
        return [f"{opening}; no cycle of any size is faster."]
    sentences = [f"{opening}, proved the shortest for that size."]
    if result.status != "optimal":
        gain = at_most_percent(cycle, result.lower_bound or Fraction(0))
        sentences = [f"{opening}, not proved the shortest: that size could gain at most {gain}."]
    if bound is not None:
        sentences.append(
            f"Another size could gain at most {at_most_percent(time, bound)}; to look, "
            f"use {option('parts_per_cycle', 'best')}."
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
        return f"Yes, the best possible{_conditions(result)}"
    if result.status == "optimal":
        return f"Proved for {counted(result.parts_per_cycle, 'part')} per cycle{_conditions(result)}"
    return "Not proved"


def plan_headline(result: PlanResult) -> str:
    if result.makespan is None:
        return _nothing("plan", result)
    done = [load for load in result.loads if load.end is not None]
    is_whole = len(done) == len(result.loads)
    share = "" if is_whole else f"{len(done)} of "
    time = f"{plain(result.makespan)} s ({clock_text(result.makespan)})"
    parts = [f"{share}{counted(len(result.loads), 'load')} done in {time}"]
    if result.clock:
        parts.append(f"at {_moment(result, result.makespan)}")
    if late := sum(bool(load.late) for load in done):
        parts.append(f"{late} late by up to {plain(result.max_lateness or Fraction(0))} s")
    elif is_whole and any(load.due is not None for load in done):
        parts.append("all on time")
    if result.status == "optimal":
        parts.append(f"the best possible{_conditions(result)}")
    if result.valid:
        return f"{', '.join(parts)}."
    return f"{', '.join(parts)}. {'The kept moves are ' if _runs_from_now(result) else ''}NOT VALID."


def _runs_from_now(result: PlanResult) -> bool:
    return result.status in ("optimal", "feasible")


def plan_claims(result: PlanResult) -> list[str]:
    if result.makespan is None or result.lower_bound is None or not _runs_from_now(result):
        return []
    conditions = _conditions(result)
    aside = f",{conditions}" if conditions else ""
    has_due = any(load.due is not None for load in result.loads)
    no_rival = "no plan that is as punctual" if has_due else "no plan"
    if result.status == "optimal" and result.max_lateness:
        return [f"Proved{aside}: no plan is less late, and none that is as punctual ends sooner."]
    if result.status == "optimal":
        return [f"Proved{aside}: {no_rival} ends sooner."]
    bound, gap = plain(result.lower_bound), at_most_percent(result.makespan, result.lower_bound)
    opening = f"Not proved the best{aside}: {no_rival} ends before {bound} s, a gap of {gap}."
    if not result.max_lateness:
        return [opening]
    if result.max_lateness <= result.lateness_bound:
        return [opening, f"No plan{conditions} is less late."]
    if result.lateness_bound:
        least = plain(result.lateness_bound)
        return [opening, f"In every plan{conditions} some load is at least {least} s late."]
    return [opening, "A plan that is less late may exist."]
