"""`solve`'s options that lay the tank-by-tank search open."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from hoistsim.cli import output, summaries
from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.quantities import to_whole
from hoistsim.planning.cycles.explain import TimedSequence, explain, time_sequence
from hoistsim.planning.result import Result, TreeNode
from hoistsim.planning.solve import seconds_allowed


@dataclass
class Lesson:
    """Prints as it goes, or with `as_json` gathers `fields` instead."""

    line: Line
    margin: Fraction
    parts: str | None
    with_matrix: bool
    as_json: bool
    fields: dict[str, Any] = field(default_factory=dict)

    def search(self, time_limit: str | None, print_tree: bool, picture: Path | None) -> Result:
        result, roots = explain(self.line, seconds_allowed(time_limit), self.margin, self.parts)
        if picture is not None:
            from hoistsim.plots.style import save_picture
            from hoistsim.plots.tree import plot_tree

            save_picture(plot_tree(roots), picture)
        if print_tree and self.as_json:
            self.fields["tree"] = [asdict(root) for root in roots]
        elif print_tree:
            summaries.show_tree(roots)
        if self.with_matrix and (best := _best(roots)):
            self._show_matrix(time_sequence(self.line, best.sequence, best.tanks, self.margin, self.parts))
        self._pause()
        return result

    def time(self, sequence: str, tanks: str, must_be_whole: bool) -> Result | None:
        moves = [to_whole(move, "a move of --sequence", least=0) for move in sequence.split(",")]
        timed = time_sequence(
            self.line,
            moves,
            [name.strip() for name in tanks.split(",") if name.strip()],
            self.margin,
            self.parts,
        )
        if must_be_whole and timed.result is None:
            raise InputError(
                "the sequence stops short of the last tank, so there is no schedule to write; leave out -o"
            )
        node = timed.node
        self.fields |= {
            "sequence": node.sequence,
            "first_bound": node.first_bound,
            "cycle_time": node.cycle_time,
        }
        self.fields |= {"outcome": node.fate, "starts": list(timed.starts.values())}
        if not self.as_json:
            summaries.show_tree([node], "The sequence")
            if timed.starts:
                output.table("Earliest times", ("move", "start (s)"), timed.starts.items())
        if self.with_matrix:
            self._show_matrix(timed)
        self._pause()
        return timed.result

    def _show_matrix(self, timed: TimedSequence) -> None:
        moves = sorted(timed.node.sequence)
        rows = [[" ".join(timed.matrix.get((tail, head), ())) for head in moves] for tail in moves]
        self.fields["matrix"] = rows
        if not self.as_json:
            title = f"Matrix V of {','.join(map(str, timed.node.sequence))}: t[column] - t[row] is at least"
            output.table(
                title,
                ["", *map(str, moves)],
                [[move, *(cell or "-" for cell in row)] for move, row in zip(moves, rows, strict=True)],
            )

    def _pause(self) -> None:
        if not self.as_json:
            output.say()


def _best(nodes: Sequence[TreeNode]) -> TreeNode | None:
    return next(filter(None, (node if node.fate == "best" else _best(node.children) for node in nodes)), None)
