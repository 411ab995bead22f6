"""What-if results as sentences and tables for people, the same on the terminal and in the report."""

from fractions import Fraction
from functools import singledispatch
from typing import NamedTuple

from hoistsim.model.display import Listing, counted, percent
from hoistsim.model.quantities import plain
from hoistsim.planning.wording import claim, throughput
from hoistsim.whatif.additions import Addition
from hoistsim.whatif.batch import Batch, Row
from hoistsim.whatif.duplicate import Duplication
from hoistsim.whatif.margins import Margins
from hoistsim.whatif.sizing import Sizing
from hoistsim.whatif.stress import Stress
from hoistsim.whatif.study import Study, summaries_of
from hoistsim.whatif.sweep import FACTORS, Sweep, value_column


class Account(NamedTuple):
    sentences: list[str]
    listings: list[Listing]


@singledispatch
def account_of(result: Batch) -> Account:
    return Account(
        [], [Listing("Rows", list(result.columns), [[*map(row.get, result.columns)] for row in result.rows])]
    )


def _proof(row: Row, prefix: str = "") -> str:
    keys = ("status", "parts_per_cycle", "time_per_part", "time_per_part_bound")
    return str(row.get("error") or claim(*(row[prefix + key] for key in keys)))


def _rounded(time: Fraction | None) -> Fraction | None:
    return None if time is None else round(time, 2)


@account_of.register
def _sweep(result: Sweep) -> Account:
    sentences, name = [], value_column(result.vary)
    what = {
        "carriers": "carriers",
        "cross_speed": "trolley speeds",
        "speed": "speed factors",
        "loaded": "loaded speed factors",
        "empty": "empty speed factors",
    }.get(result.vary, f"{name} times (s)")
    if result.cycle_time is not None and result.parts_per_cycle:
        sentences.append(
            f"Today's timetable: {throughput(result.cycle_time / result.parts_per_cycle)}; "
            f"cycle time {plain(result.cycle_time)} s for {counted(result.parts_per_cycle, 'part')}."
        )
    if result.tolerated is not None:
        low, high = result.tolerated
        end = "up" if high is None else f"to {plain(high, 4)}"
        tolerates = f"It runs unchanged for {what} from {plain(low, 4)} {end}."
        sentences.append("It has no slack: any change breaks it." if low == high else tolerates)
    rows = [
        [
            row[name],
            _fate(row),
            _rounded(row.get("same_order_time_per_part")) or "-",
            _rounded(row.get("best_time_per_part")),
            row.get("best_cycle_time"),
            _proof(row, "best_"),
        ]
        for row in result.rows
    ]
    label = f"{result.vary} speed" if result.vary in FACTORS[1:] else name
    listings = [
        Listing(
            "Time per part",
            [label, "today's timetable", "same order (s)", "best (s)", "its cycle (s)", "best is"],
            rows,
        )
    ]
    if breaks := [
        [row[name], row["first_violation_message"]]
        for row in result.rows
        if row.get("first_violation_message")
    ]:
        listings.append(Listing("What breaks first", [label, "violation"], breaks))
    return Account(sentences, listings)


def _fate(row: Row) -> str:
    if row.get("timetable_valid") is None:
        return "-"
    return "runs" if row["timetable_valid"] else f"breaks: {row.get('first_violation') or 'too few hoists'}"


@account_of.register
def _duplication(result: Duplication) -> Account:
    today = "Today there is no schedule."
    if result.cycle_time is not None and result.time_per_part is not None:
        today = f"Today: {throughput(result.time_per_part)} ({_proof(vars(result))})."
    rows = [
        [
            row["station"] + " *" * row["longest_soak"],
            _rounded(row.get("time_per_part")),
            *map(row.get, ("cycle_time", "parts_per_cycle")),
            percent(row.get("saving")),
            _proof(row),
        ]
        for row in result.rows
    ]
    header = ["tank", "per part (s)", "cycle (s)", "parts", "saving (%)", "result is"]
    return Account(
        [today], [Listing("With one tank duplicated (* has the longest minimum soak)", header, rows)]
    )


def step_name(row: Row) -> str:
    return str(Addition(row["addition"], row["where"])) if row["addition"] else "today"


@account_of.register
def _sizing(result: Sizing) -> Account:
    target, count = f"{plain(result.target, 2)} parts per hour", counted(result.additions, "addition")
    if not result.reached:
        sentences = [f"The target of {target} is not reached.", result.reason or ""]
    elif not result.additions:
        sentences = [f"The line reaches {target} as it is."]
    elif result.proved_fewest:
        sentences = [f"The line reaches {target} with {count}, proved the fewest."]
    else:
        least = f": at least {result.least_additions} are needed" if result.least_additions > 1 else ""
        sentences = [f"The line reaches {target} with {count}, not proved the fewest{least}."]
    rows = [
        [
            *(row["step"], step_name(row), _rounded(row.get("parts_per_hour"))),
            row.get("bottleneck") or row.get("error"),
            None if "error" in row else _proof(row),
        ]
        for row in result.rows
    ]
    return Account(
        sentences, [Listing("Step by step", ["step", "add", "parts per hour", "then", "result is"], rows)]
    )


@account_of.register
def _stress(result: Stress) -> Account:
    if result.scrap_rate is None or result.scrap_rate_interval is None:
        return Account(["No part was finished, so there is no scrap rate."], [])
    low, high = (plain(100 * Fraction(end), 2) for end in result.scrap_rate_interval)
    sentence = (
        f"Scrap: {plain(100 * result.scrap_rate, 2)} % of parts (95 % interval {low} to {high} %), "
        f"{result.scrapped} of {result.parts} in {result.runs} runs with the {result.controller} controller."
    )
    rows = [[row["station"], row["scrapped"], percent(row["scrap_rate"])] for row in result.rows]
    return Account(
        [sentence],
        [Listing("Where soaks left their window", ["station", "parts", "of all (%)"], rows)] if rows else [],
    )


@account_of.register
def _margins(result: Margins) -> Account:
    rows = [
        [
            row["margin"],
            _rounded(row.get("time_per_part")),
            row.get("cycle_time"),
            *(percent(row.get(key)) for key in ("scrap_rate", "scrap_low", "scrap_high")),
            _proof(row),
        ]
        for row in result.rows
    ]
    header = ["margin (s)", "per part (s)", "cycle (s)", "scrap (%)", "from", "to", "result is"]
    return Account(
        [], [Listing(f"Scrap with {plain(result.jitter)} s of jitter, and its 95 % interval", header, rows)]
    )


@account_of.register
def _study(result: Study) -> Account:
    listings = []
    for key, (title, rows) in summaries_of(result).items():
        header = [
            name.replace("_percent", " (%)").replace("saving_s", "saving (s)").replace("_", " ")
            for name in rows[0]
        ]
        cells: list[list[object]] = [
            [round(cell, 1) if isinstance(cell, float) else cell for cell in row.values()] for row in rows
        ]
        listings.append(Listing(f"Table {key}. {title}" if key[0].isdecimal() else title, header, cells))
    return Account(
        [
            f"{len(result.rows)} random lines, seed {result.seed}. The pick "
            "is the tank with the longest minimum soak."
        ],
        listings,
    )
