"""Names the steps whose windows leave a line without a schedule."""

from collections.abc import Callable
from dataclasses import replace

from hoistsim.model.line import Line, Step
from hoistsim.model.quantities import plain
from hoistsim.planning.search.board import Board
from hoistsim.planning.work.cycle import Workshop
from hoistsim.planning.work.request import Request


def conflicting_steps(request: Request, find: Callable[[Request], Board]) -> tuple[str, ...]:
    """Drop each window in turn, and for good if there is still no schedule.

    Those that remain are to blame.
    """
    shop, line = request.shop, request.shop.line
    blamed = []
    for product, part in enumerate(shop.line.parts):
        for index, step in enumerate(part.route[:-1]):
            if step.max is None and not (index and step.min):
                continue
            # A first step keeps its min, which is what makes it a loading place.
            relaxed = _with_step(
                line, product, index, replace(step, min=0 * step.min if index else step.min, max=None)
            )
            wider = Workshop(relaxed, shop.travel, shop.margin)
            board = find(
                replace(request, shop=wider, wanted=request.usual, any_will_do=True, on_progress=None)
            )
            if request.control.must_stop:
                return ("No schedule exists; the search stopped before it could name the steps in conflict.",)
            if board.sizes[request.usual].is_infeasible:
                line = relaxed
            else:
                window = (
                    f"at least {plain(step.min)}"
                    if step.max is None
                    else f"{plain(step.min)} to {plain(step.max)}"
                )
                blamed.append(f"{part.name} in {' or '.join(step.at)} (step {index}, {window} s)")
    if not blamed:
        return ("No schedule exists, whatever the soak windows: check the routes against the hoists' reach.",)
    margin = f" with a margin of {plain(shop.travel.seconds(shop.margin))} s" if shop.margin else ""
    return (
        f"No schedule{margin} can keep {'these windows together' if blamed[1:] else 'this window'}: "
        f"{'; '.join(blamed)}.",
    )


def _with_step(line: Line, product: int, index: int, step: Step) -> Line:
    parts, route = list(line.parts), list(line.parts[product].route)
    route[index] = step
    parts[product] = replace(parts[product], route=tuple(route))
    return replace(line, parts=tuple(parts))
