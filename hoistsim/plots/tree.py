"""The tank-by-tank search tree."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from hoistsim.model.quantities import plain
from hoistsim.planning.result import TreeNode
from hoistsim.plots.fonts import with_fonts
from hoistsim.plots.style import GREY, INK, literal, new_axes, title

_MOST_LEAVES = 60
_FILLS = {"best": "#BFE8DB", "branched": "#CFE6F5"}


def plot_tree(roots: Sequence[TreeNode], ax: Axes | None = None) -> Axes:
    """Levels from left to right.

    A tree too large to read is cut down to the branch that leads to the best.
    """
    is_cut = sum(map(_leaves, roots)) > _MOST_LEAVES
    boxes: list[tuple[int, float, str, str]] = []
    edges: list[tuple[int, float, float]] = []
    rows = iter(range(1_000_000))

    def place(nodes: Sequence[TreeNode], level: int) -> list[float]:
        kept = [node for node in nodes if not is_cut or _leads_to_best(node)]
        heights = []
        for node in kept:
            below = place(node.children, level + 1) if node.children else []
            heights.append((below[0] + below[-1]) / 2 if below else float(next(rows)))
            edges.extend((level, heights[-1], height) for height in below)
            boxes.append((level, heights[-1], _label(node), _FILLS.get(node.fate, "white")))
        if len(kept) < len(nodes):
            heights.append(float(next(rows)))
            boxes.append((level, heights[-1], f"{len(nodes) - len(kept)} more\nnone better", "white"))
        return heights

    place(roots, 1)
    depth, count = max((box[0] for box in boxes), default=1), next(rows)
    width = max((len(row) for box in boxes for row in box[2].splitlines()), default=20) * 0.07 + 0.5
    ax = new_axes(ax, max(6, min(60, depth * width)), 0.9 + 0.46 * count)
    for level, parent, child in edges:
        ax.plot(
            [level, level + 0.92, level + 0.92, level + 1],
            [parent, parent, child, child],
            color=GREY,
            linewidth=0.8,
        )
    for level, height, text, fill in boxes:
        box = {"boxstyle": "round,pad=0.25", "facecolor": fill, "edgecolor": GREY}
        ax.text(level, height, text, fontsize=8, va="center", color=INK, bbox=box)
    ax.set(xlim=(0.95, depth + 1), ylim=(count - 0.4, -0.6), yticks=[])
    ax.set_xticks(
        [level + 0.3 for level in range(1, depth + 1)], [f"level {level}" for level in range(1, depth + 1)]
    )
    ax.spines["left"].set_visible(False)
    title(ax, "The search tree" + (", along its best branch" if is_cut else ""))
    return with_fonts(ax)


def _label(node: TreeNode) -> str:
    tanks = f" in {', '.join(node.tanks)}" if node.tanks else ""
    time = "" if node.cycle_time is None else f"{plain(node.cycle_time)} s, "
    return literal(",".join(map(str, node.sequence)) + tanks, 70) + f"\n{time}{node.fate}"


def _leaves(node: TreeNode) -> int:
    return sum(map(_leaves, node.children)) or 1


def _leads_to_best(node: TreeNode) -> bool:
    return node.fate == "best" or any(map(_leads_to_best, node.children))
