"""Reading time at a usual size and at ten times that, and how soon an oversized file is refused."""

import tempfile
import tracemalloc
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from time import perf_counter

import hoistsim
from hoistsim import Hoist, Line, Part, Station, Step


def write(folder: Path, products: int, ending: str) -> Path:
    """A line of 50 stations, which each product visits."""
    path, names = folder / f"{products}.{ending}", [f"T{number}" for number in range(50)]
    if ending == "csv":
        rows = (
            f"P{product},{name},{at},{30 + at},{90 + at}\n"
            for product in range(products)
            for at, name in enumerate(names)
        )
        path.write_text("Part,Station,Position,Min,Max\n" + "".join(rows))
        return path
    parts = [
        Part(f"P{n}", [Step(name, 30 + at, 90 + at) for at, name in enumerate(names)])
        for n in range(products)
    ]
    hoistsim.save_line(
        Line(stations=map(Station, names, range(50)), hoist=Hoist(loaded_pace=1, empty_pace=1), parts=parts),
        path,
    )
    return path


def write_orders(folder: Path, rows: int) -> Path:
    """An export with two lines to an order, of which one in 25 is still open. It has 8 cells to a row."""
    path = folder / f"orders-{rows}.csv"
    lines = (
        f"{4711 + row // 2};{10 + 10 * (row % 2)};A;{100 + row % 90};120;{1 + row % 28}.03.2026;"
        f"{row % 24}:{row % 60:02};{'offen' if row % 25 == 0 else 'erledigt'}\n"
        for row in range(rows - 1)
    )
    path.write_text("Auftrag;Pos;Artikel;Menge;Stk/WT;Termin;Uhrzeit;Status\n" + "".join(lines))
    return path


def read_line(path: Path) -> object:
    return hoistsim.load_line(path, loaded_pace=1, empty_pace=1)


def read_orders(path: Path) -> object:
    return hoistsim.load_orders(path, start="2026-03-01 06:00", timezone="UTC")


def seconds_to_read(path: Path, read: Callable[[Path], object] = read_line) -> float:
    times = []
    for _ in range(3):
        began = perf_counter()
        read(path)
        times.append(perf_counter() - began)
    return min(times)


def print_orders(folder: Path) -> None:
    print("\n| order list | read in (s) | peak memory (MB) |\n| --- | ---: | ---: |")
    for rows in (5_000, 50_000):
        path = write_orders(folder, rows)
        took = seconds_to_read(path, read_orders)
        tracemalloc.start()
        read_orders(path)
        print(f"| {rows:,} rows | {took:.2f} | {tracemalloc.get_traced_memory()[1] / 1e6:.0f} |")
        tracemalloc.stop()


def oversized(folder: Path) -> dict[str, Path]:
    texts = {
        "50 MB.csv": "a,b\n" * 12_500_000,
        "a million rows.csv": "Station,Min\n" + "T,1\n" * 1_000_000,
        "two million columns.csv": "a," * 2_000_000,
        "deep nesting.json": "[" * 1_000_000,
        "100,000 stations.toml": "parts = []\nstations = [\n"
        + '{ name = "T", position = 1 },\n' * 100_000
        + "]",
        "100,000 moves.json": '{"stations": [], "parts": [{"name": "A", "route": ['
        + '{"at": "T"},' * 100_000
        + "{}]}]}",
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    sheets = {
        "500 MB unpacked.xlsx": b" " * 500_000_000,
        "a million cells.xlsx": b"<c><v>1</v></c>" * 1_000_000,
    }
    for name, data in sheets.items():
        with zipfile.ZipFile(folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/worksheets/sheet1.xml", data)
    return {name: folder / name for name in (*texts, *sheets)}


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print("| format | 1,000 steps (ms) | 10,000 steps (ms) | ratio |\n| --- | ---: | ---: | ---: |")
        for ending in ("toml", "json", "csv", "xlsx"):
            usual, large = (seconds_to_read(write(folder, products, ending)) for products in (20, 200))
            print(f"| {ending} | {1000 * usual:.0f} | {1000 * large:.0f} | {large / usual:.1f} |")
        print_orders(folder)
        print("\n| oversized file | refused after (s) | peak memory (MB) |\n| --- | ---: | ---: |")
        for label, path in oversized(folder).items():
            began = perf_counter()
            with suppress(hoistsim.InputError):
                hoistsim.load_line(path)
                raise AssertionError(f"{label} was accepted")
            took = perf_counter() - began
            tracemalloc.start()
            with suppress(hoistsim.InputError):
                hoistsim.load_line(path)
            print(f"| {label} | {took:.2f} | {tracemalloc.get_traced_memory()[1] / 1e6:.0f} |")
            tracemalloc.stop()


if __name__ == "__main__":
    main()
