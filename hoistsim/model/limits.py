"""Sizes past which input is refused. docs/formats.md lists them for users."""

from hoistsim.model.errors import InputError, shown

FILE_BYTES = 5_000_000
UNPACKED_BYTES = 20_000_000
SHEET_ROWS = 50_000
SHEET_COLUMNS = 1_000
SHEET_CELLS = 400_000
WORKSHEETS = 200
NESTING = 20
NAME_LENGTH = 200
STATIONS = 500
HOISTS = 12
PLACES = 1_000
MOVES = 20_000
LOADS = 2_000
PLANNED_MOVES = 50_000
CYCLES = 1_000_000
TRACED_MOVES = 2_000_000
BATCH_CASES = 100_000
MAGNITUDE = 10**9
DECIMALS = 40


def check_limit(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise InputError(f"too many {what}: {shown(amount)}, and the limit is {limit:,}")
