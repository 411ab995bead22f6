"""Seeded questions on mixed lines: for a cycle, a plan or a sizing. A new option or order key joins here."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations
from random import Random

from hoistsim import InputError, Line, Order
from hoistsim.model.clock import clock_from
from hoistsim.model.loads import loads_of
from hoistsim.model.shift import hoist_places, outages_of, shift_of
from tests.mixed.lines import mixed_line

MOST_PLANNED_MOVES = 10
TIMEZONE = "Europe/Berlin"
# A morning, a minute before midnight, and the eves of the two changes of the clocks.
STARTS = ("2026-03-02 06:00", "2026-03-02 23:59", "2026-03-28 14:00", "2026-10-24 14:00")


@dataclass
class CycleCase:
    line: Line
    margin: Fraction


@dataclass
class SizingCase:
    line: Line


@dataclass
class PlanCase:
    """With a `replan`, the plan is made, taken up part of the way through, and made again."""

    line: Line
    orders: list[Order]
    options: dict
    replan: "Replan | None" = None


@dataclass
class Replan:
    """What changes once this share of the first plan's time has passed."""

    share: Fraction
    more_orders: list[Order] = field(default_factory=list)
    # (station or hoist, seconds from then until it is down, for how long or None)
    more_outages: list[tuple] = field(default_factory=list)
    # Other staffed hours, which the kept moves may lie outside.
    staffed: list[str] = field(default_factory=list)


def mixed_case(seed):
    random = Random(seed)
    kind = random.random()
    if kind < 0.4:
        return CycleCase(mixed_line(random, most_moves=6), _margin(random))
    if kind < 0.45:
        return _sizing_case(random)
    return _plan_case(random)


def _sizing_case(random):
    """Mostly with a slow bank, as copies of its tanks are the additions that are hard to tell apart."""
    wants_a_bank = random.random() < 0.7
    while True:
        line = mixed_line(random, most_moves=2 if wants_a_bank else 3)
        has_a_bank = any(len(step.at) == 2 and step.min > 40 for part in line.parts for step in part.route)
        if has_a_bank or not wants_a_bank:
            return SizingCase(line)


def _margin(random):
    return random.choice((0, 0, 0, 0, 1, 2, Fraction(1, 2)))


def _plan_case(random):
    line = mixed_line(random, most_moves=8)
    options = {
        "margin": _margin(random),
        "in_order": random.random() < 0.2,
        "down": [_outage(random, line) for _ in range(random.choice((0, 0, 0, 1, 1, 2)))],
        "hoist_at": _hoist_places(random, line),
    }
    replan = None
    if random.random() < 0.3:
        replan = Replan(Fraction(random.randint(1, 19), 20))
        if random.random() < 0.6:
            replan.more_orders.append(_waiting_load(random, line, "rush"))
        if random.random() < 0.3:
            station = random.choice(line.stations).name
            replan.more_outages.append((station, random.randint(0, 30), random.randint(5, 60)))
    elif random.random() < 0.1:
        options["now"] = random.randint(1, 30)
    case = PlanCase(line, _orders(random, line), options, replan)
    additions = (
        (0.4, _add_priorities),
        (0.3, _add_own_windows),
        (0.15, _add_pieces),
        (0.4, _add_hours),
        (0.5 if line.hoist_count > 1 else 0.15, _add_hoist_outages),
    )
    for share, add in additions:
        if random.random() < share:
            add(random, case)
    return case


def _add_priorities(random, case):
    """The listed order stays only where the priorities allow it."""
    more = case.replan.more_orders if case.replan else []
    case.orders[:] = [replace(order, priority=random.choice((None, 1, 2, 2, 3))) for order in case.orders]
    more[:] = [replace(order, priority=random.choice((None, 1, 1, 2))) for order in more]
    waiting = [order for order in case.orders + more if not order.step]
    if any(later.goes_before(earlier) for earlier, later in combinations(waiting, 2)):
        case.options["in_order"] = False


def _add_own_windows(random, case):
    routes = {part.name: part.route for part in case.line.parts}
    for index, order in enumerate(case.orders):
        for step in routes[order.part][1:-1]:
            own = replace(case.orders[index], soaks=[*case.orders[index].soaks, _own_window(random, step)])
            if random.random() < 0.6 and _is_accepted(loads_of, case.line, [own]):
                case.orders[index] = own


def _own_window(random, step):
    """For any tank of the step, with one end or both."""
    low = random.randint(0, int(step.min) + 30)
    high = low + random.choice((0, 3, 10, 60))
    ends = random.choice(({"min": low}, {"max": high}, {"min": low, "max": high}))
    return {"at": random.choice(step.at), **ends}


def _add_pieces(random, case):
    """One waiting order becomes one or two like loads, by its own pieces per load or by its product's."""
    case.line = replace(case.line, parts=[replace(part, per_load=10) for part in case.line.parts])
    waiting = [index for index, order in enumerate(case.orders) if not order.step]
    if waiting:
        index, orders = random.choice(waiting), list(case.orders)
        pieces, per_load = random.randint(8, 20), random.choice((None, 12))
        orders[index] = replace(orders[index], pieces=pieces, per_load=per_load)
        if _moves_in(case.line, loads_of(case.line, orders)) <= MOST_PLANNED_MOVES:
            case.orders = orders


def _add_hours(random, case):
    start = random.choice(STARTS)
    clock = clock_from(start, TIMEZONE)
    case.options |= {"start": start, "timezone": TIMEZONE, "staffed": _staffed_hours(random, clock)}
    if case.replan and random.random() < 0.5:
        case.replan.staffed = _staffed_hours(random, clock)


def _add_hoist_outages(random, case):
    """From the first plan on, or new in the second. With `keep_hoist`, a hoist must be down by now."""
    line = case.line
    must_be_down = any(step.keep_hoist for part in line.parts for step in part.route)
    for _ in range(random.choice((1, 1, 1, 2))):
        hoist = _hoist_that_is_down(random, line)
        wait = 0 if must_be_down else random.choice((0, random.randint(1, 30), random.randint(10, 120)))
        length = random.choice(
            (random.randint(1, 20), random.randint(10, 120), random.randint(10, 500), None)
        )
        if case.replan and random.random() < 0.7:
            case.replan.more_outages.append((hoist, wait, length))
        else:
            begin = case.options.get("now", 0) + wait
            down = [*case.options["down"], (hoist, begin, length and begin + length)]
            if _places_agree(line, down, case.options["hoist_at"]):
                case.options["down"] = down


def _places_agree(line, down, hoist_at):
    """Also where a hoist without a place of its own stands over its `hoist_at`."""
    placed = [(f"hoist {hoist} over {name}", 0, 1) for hoist, name in hoist_at.items()]
    return _is_accepted(shift_of, line, [], down, hoist_at) and _is_accepted(
        shift_of, line, [], [*down, *placed]
    )


def _hoist_that_is_down(random, line):
    hoist = f"hoist {random.randint(1, line.hoist_count)}"
    placed = f"{hoist} over {random.choice(line.stations).name}"
    return placed if random.random() < 0.6 and _is_accepted(outages_of, line, placed) else hoist


def _staffed_hours(random, clock):
    """Spans and breaks as short as a load's stay, so that they bind. Some loads must wait a day."""
    lengths = [random.randint(1, 90) for _ in range(random.choice((0, 1, 1, 2)))]
    lengths.append(random.choice((random.randint(100, 400), 8 * 3600)))
    hours, begin = [], random.choice((-60, 0, random.randint(1, 40)))
    for length in lengths:
        hours.append("..".join(f"{clock.at(end):%H:%M:%S}" for end in (begin, begin + length)))
        begin += length + random.choice((1, random.randint(2, 30), random.randint(20, 150)))
    return hours


def _moves_in(line, loads):
    moves_of = {part.name: len(part.route) - 1 for part in line.parts}
    return sum(moves_of[load.part] - (load.step or 0) for load in loads)


def _orders(random, line):
    orders, moves = [], 0
    for number in range(random.randint(1, 4)):
        make = _load_in_line if random.random() < 0.25 else _waiting_load
        order = make(random, line, f"L{number}")
        moves += _moves_in(line, [order])
        if orders and moves > MOST_PLANNED_MOVES:
            break
        if _is_accepted(loads_of, line, [*orders, order]):
            orders.append(order)
    return orders


def _waiting_load(random, line, name):
    release = random.choice((0, 0, 0, random.randint(0, 80)))
    part = random.choice(line.parts)
    ready = {"at": random.choice(part.route[0].at), "step": 0} if random.random() < 0.3 else {}
    return Order(part.name, name, release=release, due=_due(random), **ready)


def _load_in_line(random, line, name):
    part = random.choice(line.parts)
    if len(part.route) == 2:
        return _waiting_load(random, line, name)
    step = random.randrange(1, len(part.route) - 1)
    soaked = random.choice((0, random.randint(0, int(part.route[step].min) + 3)))
    at = random.choice(part.route[step].at)
    return Order(part.name, name, at=at, step=step, soaked=soaked, due=_due(random))


def _due(random):
    return random.choice((None, None, random.randint(0, 150), random.randint(100, 600)))


def _outage(random, line):
    """At the start, during the plan or long after it; for a while or for good."""
    begin = random.choice((0, random.randint(0, 60), random.randint(0, 250), random.randint(1_000, 30_000)))
    length = random.choice(
        (random.randint(1, 20), random.randint(10, 120), random.randint(500, 30_000), None)
    )
    return random.choice(line.stations).name, begin, length and begin + length


def _hoist_places(random, line):
    if random.random() < 0.75:
        return {}
    hoists = random.sample(range(1, line.hoist_count + 1), random.randint(1, line.hoist_count))
    places = {hoist: random.choice(line.stations).name for hoist in hoists}
    return places if _is_accepted(hoist_places, line, places) else {}


def _is_accepted(check, *arguments):
    try:
        check(*arguments)
    except InputError:
        return False
    return True
