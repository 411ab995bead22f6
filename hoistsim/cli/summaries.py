"""Results and replays in words and tables."""

from collections.abc import Sequence
from fractions import Fraction

from hoistsim.cli.output import say, table
from hoistsim.model.clock import Clock
from hoistsim.model.display import counted, percent
from hoistsim.model.line import Line
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import clock_of
from hoistsim.planning.result import PlanResult, Result, TreeNode
from hoistsim.planning.wording import (
    circuit_heading,
    folded_circuit,
    headline,
    plan_claims,
    plan_headline,
    proof_in_words,
)
from hoistsim.report.tables import hoist_grid, loads_passed, passing, record_grid, shuttle_grid, slack_grid
from hoistsim.simulation.audit import Audit, LoadRecord, clock_of_audit, record_rows
from hoistsim.simulation.faults.violations import Violation, message_of
from hoistsim.simulation.replay import Replay

_MOST_ROWS = 30
_MOST_VIOLATIONS = 15
_MOST_LOADS = 60
_MOST_NODES = 500


def show_result(line: Line, result: Result) -> None:
    say(f"{line.name}: {headline(result)}", "bold" if result.schedule else "bold red")
    for sentence in (*filter(None, [result.bottleneck]), *proof_in_words(result), *result.notes):
        say(sentence)


def show_circuit(result: Result) -> None:
    rows = folded_circuit(result)
    if any(times > 1 for times, _, _ in rows):
        table(circuit_heading(result), ("times", "s", "what"), rows, _MOST_ROWS + 10)
    elif rows:
        table(circuit_heading(result), ("s", "what"), [row[1:] for row in rows], _MOST_ROWS + 10)


def show_moves(result: Result) -> None:
    if result.schedule is not None:
        rows = [
            (move.start, move.hoist, move.part, move.source, move.target) for move in result.schedule.moves
        ]
        title = (
            "Moves"
            if len(rows) <= _MOST_ROWS
            else f"The first moves of {len(rows)} (-o FILE writes them all)"
        )
        table(
            title, ("start (s)", "hoist", "part", "from", "to"), rows, None if len(rows) <= _MOST_ROWS else 15
        )


def show_plan(line: Line, result: PlanResult) -> None:
    say(f"{line.name}: {plan_headline(result)}", "bold" if result.valid else "bold red")
    for sentence in (*plan_claims(result), *result.notes):
        say(sentence)
    _show_violations(result.violations, clock_of(result))
    if result.moves:
        _show_loads(
            "Loads, by their first move",
            sorted(result.loads, key=lambda load: (load.start is None, load.start)),
            clock_of(result),
        )


def _show_loads(title: str, loads: Sequence[LoadRecord], clock: Clock | None) -> None:
    def when(time: Fraction | None) -> object:
        return time if clock is None or time is None else clock.text(time)

    rows = [
        [
            load.load,
            load.part,
            when(load.start),
            when(load.end),
            when(load.due),
            load.late or None,
            passing(load),
        ]
        for load in loads
    ]
    times = [f"{name} (s)" if clock is None else name for name in ("first move", "done", "due")]
    table(title, ("load", "part", *times, "late (s)", "passed"), rows, _MOST_LOADS)


def show_record(replay: Audit) -> None:
    clock = clock_of_audit(replay)
    end = f"{plain(replay.makespan)} s" if clock is None else clock.text(replay.makespan)
    say(f"{loads_passed(replay.loads)} The last move ends at {end}.")
    for note in replay.notes:
        say(note)
    _show_loads("Loads", replay.loads, clock)
    soaks = record_rows(replay)
    is_short = len(soaks) <= _MOST_LOADS
    if shown := [row for row in soaks if is_short or not row["passed"]]:
        title = "Soaks" if is_short else "Soaks that did not pass, or may not have"
        table(title, *record_grid(shown, with_part=False), _MOST_LOADS)
    if not is_short:
        say(f"\n-o FILE writes all {len(soaks)} soaks against their windows.")


def show_verdict(replay: Replay | Audit) -> None:
    cycles = f"{replay.cycles} cycles" if isinstance(replay, Replay) else None
    if (
        isinstance(replay, Audit)
        and replay.valid
        and any(row["passed"] is None for row in record_rows(replay))
    ):
        say("No violation is certain, but the stamps cannot tell whether every soak passed.", "bold yellow")
    elif replay.valid:
        how = f"from an empty line for {cycles}" if cycles else "move by move"
        say(f"Valid: replayed {how}, with no violation.", "bold green")
    else:
        count = counted(len(replay.violations), "violation")
        say(f"Not valid: {count}{f' in {cycles}' if cycles else ''}, the earliest first.", "bold red")
        _show_violations(replay.violations, clock_of_audit(replay) if isinstance(replay, Audit) else None)


def _show_violations(violations: Sequence[Violation], clock: Clock | None) -> None:
    for number, found in enumerate(violations[:_MOST_VIOLATIONS], 1):
        worst = f", by up to {plain(found.worst)}" if found.worst > found.by else ""
        say(f"{number}. {found.kind} ({found.count}\u00d7{worst}): {message_of(found, clock)}")
    if len(violations) > _MOST_VIOLATIONS:
        say(f"... and {len(violations) - _MOST_VIOLATIONS} more; --json lists them all.")


def show_figures(replay: Replay) -> None:
    figures = replay.figures
    leads = (
        ", ".join(f"{name} {plain(time, 1)} s" for name, time in figures.lead_time.items())
        or "no part finished"
    )
    say(
        f"\nThroughput {plain(figures.parts_per_hour, 2)} parts per hour, work in "
        f"process {plain(figures.work_in_process, 2)} parts."
    )
    limit = f" of {replay.line.carriers}" if replay.line.carriers else ""
    say(f"Carriers in use: at most {figures.carriers_in_use}{limit}.")
    say(f"Lead time: {leads}. The line fills in {plain(figures.fill_time, 1)} s.")
    table("Hoists, per cycle", *hoist_grid(figures.hoists))
    if figures.shuttles:
        table("Shuttles, per cycle", *shuttle_grid(figures.shuttles))
    _show_tanks(replay)
    if aimed := [row for row in figures.slack if row.nominal is not None]:
        table("Soaks with a nominal time", *slack_grid(aimed), _MOST_LOADS)


def _show_tanks(replay: Replay) -> None:
    figures, rows = replay.figures, []
    for name in replay.line.station_index:
        if soaks := [row for row in figures.slack if row.station == name]:
            above = min(row.above_min for row in soaks)
            below = min((row.below_max for row in soaks if row.below_max is not None), default=None)
            rows.append((name, percent(figures.utilisation.get(name)), above, below))
    header = ("station", "in use (%)", "above min (s)", "below max (s)")
    table("Tanks, with the least slack of their soaks", header, rows)


def show_tree(nodes: Sequence[TreeNode], title: str = "The tree") -> None:
    rows: list[tuple[object, ...]] = []

    def add(node: TreeNode, depth: int) -> None:
        sequence = (
            "  " * depth
            + ",".join(map(str, node.sequence))
            + (f" in {','.join(node.tanks)}" if node.tanks else "")
        )
        rows.append((node.level, sequence, node.first_bound, node.upper_bound, node.cycle_time, node.fate))
        for child in node.children:
            add(child, depth + 1)

    for node in nodes:
        add(node, 0)
    table(title, ("level", "sequence", "L", "U", "cycle time", "outcome"), rows, _MOST_NODES)
