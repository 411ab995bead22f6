"""Writes a random line as a plant might: a seeded mix of languages, units, ways to write a window, and
clutter.
"""

import csv
import zipfile
from dataclasses import dataclass, field
from datetime import date, datetime, time
from functools import cache
from xml.sax.saxutils import escape

import openpyxl
import xlwt

# Station, position, time, min, max, temperature, load, unload, and a title that gives minutes.
LANGUAGES = [
    (
        "Tank",
        "Position",
        "Immersion time",
        "Min",
        "Max",
        "Temperature",
        "Load",
        "Unload",
        "All times in minutes",
    ),
    (
        "Bad",
        "Position",
        "Tauchzeit",
        "Min",
        "Max",
        "Temperatur",
        "Beladen",
        "Entladen",
        "Alle Zeiten in Minuten",
    ),
    (
        "Cuve",
        "Position",
        "Durée",
        "Mini",
        "Maxi",
        "Température",
        "Chargement",
        "Déchargement",
        "Temps en minutes",
    ),
    (
        "Vasca",
        "Posizione",
        "Tempo",
        "Minima",
        "Massima",
        "Temperatura",
        "Carico",
        "Scarico",
        "Tempi in minuti",
    ),
    (
        "Cuba",
        "Posición",
        "Tiempo",
        "Mínimo",
        "Máximo",
        "Temperatura",
        "Carga",
        "Descarga",
        "Tiempos en minutos",
    ),
    ("槽名", "位置", "时间", "最短", "最长", "温度", "上料", "下料", "单位:分钟"),
]
# In the same order: y, wet, nominal, keep_hoist, yes and no.
RULE_WORDS = [
    ("Y", "Wet time", "Target", "Hoist stays", "yes", "no"),
    ("Querposition", "Nasszeit", "Sollzeit", "Wagen bleibt", "ja", "nein"),
    ("Axe Y", "Temps mouillé", "Consigne", "Robot reste", "oui", "non"),
    ("Posizione Y", "Tempo bagnato", "Nominale", "Carro resta", "sì", "no"),
    ("Eje Y", "Tiempo mojado", "Objetivo", "Grúa espera", "sí", "no"),
    ("Y坐标", "浸液时间", "标准时间", "行车等待", "是", "否"),
]
NAMES = ("Degrease", "Rinse 1", "Etch", "Rinse 2", "Desmut", "Anodise", "Rinse 3", "Seal")


@dataclass
class Page:
    """Rows and columns count from 0. `merges` are (top, left, bottom, right)."""

    rows: list = field(default_factory=list)
    merges: list = field(default_factory=list)
    hidden: list = field(default_factory=list)
    struck: list = field(default_factory=list)


def random_page(random, is_workbook):
    """The page, and the (name, position, min, max, nominal, y, wet, keep_hoist) of each tank on it."""
    language = random.randrange(len(LANGUAGES))
    station, position, time, low, high, heat, load, unload, in_minutes = LANGUAGES[language]
    across, wet, target, stays, yes, no = RULE_WORDS[language]
    unit, factor = random.choice((("s", 1), ("min", 60)))
    places = ["heading", "cells", "column", "row"] + ["title", "footnote"] * (unit == "min")
    where, page = random.choice(places), Page()
    layout = random.choice(("two", "grouped", "range", "plusminus", "percent"))
    mark = random.choice(".,")

    def number(seconds):
        value = seconds / factor
        text = f"{value:g}".replace(".", mark)
        if where == "cells":
            minutes, rest = divmod(seconds, 60)
            return f"{minutes} min {rest} s" if layout == "two" and rest and minutes else f"{text} {unit}"
        return value if is_workbook and layout in ("two", "grouped") else text

    def window(least, most):
        middle, half = (least + most) // 2, (most - least) // 2
        if layout in ("two", "grouped"):
            return [number(least), number(most)]
        if layout == "range":
            return [number(least).split()[0] + random.choice(("-", " - ", "\u2013", "~")) + number(most)]
        return [
            f"{number(middle)} ±{100 * half // middle} %"
            if layout == "percent"
            else f"{number(middle).split()[0]}±{number(half)}"
        ]

    said = f" ({unit})" if where == "heading" else ""
    times = {"two": [f"{time} {low}{said}", f"{time} {high}{said}"], "grouped": [low, high]}.get(
        layout, [time + said]
    )
    extra = random.choice(([], [f"{heat} (°C)"], ["pH", f"{heat} (°C)"]))
    has_rules = random.random() < 0.5
    has_target = has_rules and layout in ("two", "grouped")
    aims = [target + (f" ({unit})" if where in ("heading", "row") else "")] * has_target
    position += " (m)" * has_rules
    rules = [f"{across} (mm)", f"{wet} (s)", stays] * has_rules + aims
    if where == "title" or random.random() < 0.3:
        page.rows += [[in_minutes if where == "title" else "Line 2"], []]
    if layout == "grouped":
        page.merges.append((len(page.rows), 2, len(page.rows), 3))
        page.rows += [
            [station, position, time + said, "", *["Unit"] * (where == "column"), *extra, *rules],
            ["", "", *times],
        ]
    else:
        page.rows.append([station, position, *times, *["Unit"] * (where == "column"), *extra, *rules])
    if where == "row":
        page.rows.append(["", "[m]", *[f"[{unit}]"] * len(times)])
    has_ends, tanks = random.random() < 0.7, []
    page.rows += [[load, 0]] * has_ends
    for place, name in enumerate(NAMES[: random.randint(3, 8)], 1):
        middle = 150 * random.randint(2, 9)
        ends = middle * 4 // 5, middle * 6 // 5
        if is_workbook and random.random() < 0.15:
            random.choice((page.hidden, page.struck)).append(len(page.rows))
            page.rows.append([f"Old {name}", place, *window(60, 90), *[unit] * (where == "column")])
        cells = window(*ends)
        if (
            is_workbook
            and tanks
            and page.rows[-1][0] == tanks[-1][0]
            and page.rows[-1][2]
            and random.random() < 0.15
        ):
            ends, cells = tanks[-1][2:4], [""] * len(times)
            page.merges += [(len(page.rows) - 1, n, len(page.rows), n) for n in range(2, 2 + len(times))]
        row = [
            name,
            2 * place,
            *cells,
            *[unit] * (where == "column"),
            *(random.randint(5, 70) for _ in extra),
        ]
        nominal = sum(ends) // 2 if has_target or layout in ("plusminus", "percent") else None
        y, in_liquid, is_kept = None, None, False
        if has_rules:
            y, in_liquid, is_kept = random.choice((0, 3)), random.randint(1, 9), random.random() < 0.3
            row += [1000 * y, in_liquid, random.choice((yes, "x") if is_kept else (no, ""))]
            row += [number(nominal)] if has_target else []
        page.rows.append(row)
        tanks.append((name, 2 * place, *ends, nominal, y, in_liquid, is_kept))
    page.rows += [[unload, 2 * len(tanks) + 2]] * has_ends + [[], [in_minutes]] * (where == "footnote")
    return page, tanks


def write(page, path):
    {".csv": _csv, ".xlsx": _xlsx, ".xls": _xls, ".ods": _ods, ".html": _html}[path.suffix](page, path)


def _csv(page, path):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(page.rows)


def _xlsx(page, path):
    book = openpyxl.Workbook()
    for row, cells in enumerate(page.rows):
        book.active.row_dimensions[row + 1].hidden = row in page.hidden
        for column, value in enumerate(cells):
            book.active.cell(row + 1, column + 1, value).font = openpyxl.styles.Font(
                strike=row in page.struck
            )
    for top, left, bottom, right in page.merges:
        book.active.merge_cells(
            start_row=top + 1, start_column=left + 1, end_row=bottom + 1, end_column=right + 1
        )
    book.save(path)


def _xls(page, path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1", cell_overwrite_ok=True)
    for row, cells in enumerate(page.rows):
        sheet.row(row).hidden = row in page.hidden
        for column, value in enumerate(cells):
            sheet.write(row, column, value, _xls_style(row in page.struck, type(value)))
    for top, left, bottom, right in page.merges:
        sheet.merge(top, bottom, left, right)
    book.save(path)


@cache
def _xls_style(is_struck, kind):
    formats = {date: "dd.mm.yyyy", datetime: "dd.mm.yyyy hh:mm", time: "hh:mm"}
    return xlwt.easyxf("font: struck_out on" * is_struck, formats.get(kind, "General"))


def _html(page, path):
    """Without merged cells."""
    styles = dict.fromkeys(page.hidden, "display:none") | dict.fromkeys(
        page.struck, "text-decoration:line-through"
    )
    rows = (
        f'<tr style="{styles.get(row, "")}">' + "".join(f"<td>{escape(str(value))}</td>" for value in cells)
        for row, cells in enumerate(page.rows)
    )
    path.write_text(f"<html><body><table>{'</tr>'.join(rows)}</tr></table></body></html>", encoding="utf-8")


def _ods_kind(value):
    if isinstance(value, date):
        return f'"date" office:date-value="{value.isoformat()}"'
    if isinstance(value, time):
        return f'"time" office:time-value="PT{value:%HH%MM%SS}"'
    return '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'


def _ods(page, path):
    def cell(row, column, value):
        spans = ""
        for top, left, bottom, right in page.merges:
            if (row, column) == (top, left):
                spans = f'table:number-rows-spanned="{bottom - top + 1}" '
                spans += f'table:number-columns-spanned="{right - left + 1}"'
            elif top <= row <= bottom and left <= column <= right:
                return "<table:covered-table-cell/>"
        style = 'table:style-name="struck"' * (row in page.struck)
        return (
            f"<table:table-cell {spans} {style} "
            f"office:value-type={_ods_kind(value)}><text:p>{escape(str(value))}</text:p></table:table-cell>"
        )

    rows = "".join(
        f'<table:table-row table:visibility="{"collapse" if row in page.hidden else "visible"}">'
        f"{''.join(cell(row, *both) for both in enumerate(cells))}</table:table-row>"
        for row, cells in enumerate(page.rows)
    )
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for n in ("office", "table", "text", "style")
    )
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        file.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:automatic-styles>"
            '<style:style style:name="struck" style:family="table-cell">'
            '<style:text-properties style:text-line-through-style="solid"/></style:style>'
            "</office:automatic-styles>"
            f'<office:body><office:spreadsheet><table:table table:name="Sheet1">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
