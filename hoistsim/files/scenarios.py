"""The example lines and orders that come with hoistsim."""

from pathlib import Path


def scenario_files() -> dict[str, Path]:
    return _bundled("*.toml")


def order_files() -> dict[str, Path]:
    return _bundled("*.csv")


def _bundled(pattern: str) -> dict[str, Path]:
    package = Path(__file__).parents[1]
    # A wheel carries them inside the package; a checkout, beside it.
    folder = package / "scenarios" if (package / "scenarios").is_dir() else package.parent / "scenarios"
    return {path.stem: path for path in sorted(folder.glob(pattern), key=lambda path: path.stem)}


GUIDE = """\
# A hoistsim line. Edit it, then try: hoistsim run THIS_FILE
#
# Times are seconds, or "4:30", "00:04:30" or "4.5 min". Distances are in any one unit.
#
# stations  name, position; lift, drip and lower override the hoist's. A duplicated tank is two stations,
#           and capacity gives one tank several places. A shuttle has a crossing time, and a rail and a
#           position for each of its two ends.
# rails     name, and any hoist keys; each station then names its rail. carriers limits the parts in the line.
# hoist     loaded_speed and empty_speed (distance per second), or loaded_pace and empty_pace
#           (seconds per distance), or a measured table empty_times; acceleration; lift, drip, lower.
#           For several hoists: count, gap, and reach = [[low, high], ...].
# parts     name, count (its share of the mix), route.
# route     at (a station, or a list of interchangeable ones); min and max of the soak;
#           move (a measured time for the move that leaves the step).
#           The first and last steps are platforms; a min on the first is a loading time.
#
"""
