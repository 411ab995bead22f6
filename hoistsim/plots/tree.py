"""The tank-by-tank search tree."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes

from hoistsim.model.quantities import plain
from hoistsim.planning.result import TreeNode
from hoistsim.plots.fonts import with_fonts
from hoistsim.plots.style import GREY, INK, literal, new_axes, title

_MOST_LEAVES = 60
_FILLS = {"best": "#BFE8DB", "branched": "#CFE6F5"}


class _Box(NamedTuple):
    level: int
    height: float
    text: str
    fill: str = "white"


class _TreeLayout:
    """Each leaf has a row, and a parent lies midway between its children."""

    def __init__(self, roots: Sequence[TreeNode]) -> None:
        self.is_cut = sum(map(_leaves, roots)) > _MOST_LEAVES
        self.boxes: list[_Box] = []
        self.edges: list[tuple[_Box, _Box]] = []
        self.rows = 0
        self._place(roots, 1)

    def _place(self, nodes: Sequence[TreeNode], level: int) -> list[_Box]:
        kept, placed = [node for node in nodes if not self.is_cut or _leads_to_best(node)], []
        for node in kept:
            children = self._place(node.children, level + 1)
            height = (children[0].height + children[-1].height) / 2 if children else self._new_row()
            box = _Box(level, height, _label(node), _FILLS.get(node.fate, "white"))
            self.edges += [(box, child) for child in children]
            placed.append(box)
        if len(kept) < len(nodes):
            placed.append(_Box(level, self._new_row(), f"{len(nodes) - len(kept)} more\nnone better"))
        self.boxes += placed
        return placed

    def _new_row(self) -> float:
        self.rows += 1
        return self.rows - 1.0


def plot_tree(roots: Sequence[TreeNode], ax: Axes | None = None) -> Axes:
    """Levels from left to right.

    A tree too large to read is cut down to the branch that leads to the best.
    """
    tree = _TreeLayout(roots)
    depth, count = max((box.level for box in tree.boxes), default=1), tree.rows
    width = max((len(row) for box in tree.boxes for row in box.text.splitlines()), default=20) * 0.07 + 0.5
    ax = new_axes(ax, max(6, min(60, depth * width)), 0.9 + 0.46 * count)
    for parent, child in tree.edges:
        bend = parent.level + 0.92
        heights = [parent.height, parent.height, child.height, child.height]
        ax.plot([parent.level, bend, bend, child.level], heights, color=GREY, linewidth=0.8)
    for box in tree.boxes:
        outline = {"boxstyle": "round,pad=0.25", "facecolor": box.fill, "edgecolor": GREY}
        ax.text(box.level, box.height, box.text, fontsize=8, va="center", color=INK, bbox=outline)
    ax.set(xlim=(0.95, depth + 1), ylim=(count - 0.4, -0.6), yticks=[])
    ax.set_xticks(
        [level + 0.3 for level in range(1, depth + 1)], [f"level {level}" for level in range(1, depth + 1)]
    )
    ax.spines["left"].set_visible(False)
    title(ax, "The search tree" + (", along its best branch" if tree.is_cut else ""))
    return with_fonts(ax)


def _label(node: TreeNode) -> str:
    tanks = f" in {', '.join(node.tanks)}" if node.tanks else ""
    time = "" if node.cycle_time is None else f"{plain(node.cycle_time)} s, "
    return literal(",".join(map(str, node.sequence)) + tanks, 70) + f"\n{time}{node.fate}"


def _leaves(node: TreeNode) -> int:
    return sum(map(_leaves, node.children)) or 1


def _leads_to_best(node: TreeNode) -> bool:
    return node.fate == "best" or any(map(_leads_to_best, node.children))
