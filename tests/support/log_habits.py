"""A made-up day on a line, written as a log in a random mix of controllers' habits."""

import csv
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

import openpyxl

from hoistsim.files.load import Upload, load_schedule

ZONE = ZoneInfo("Europe/Berlin")
ROUTE = ("Load", "T1", "T2", "T3", "Unload")
KEYS = "start end duration date time event station in out load part from to hoist pick put alarm"
LANGUAGES = [
    dict(zip(KEYS.split(), words.split("|"), strict=True))
    for words in (
        "Start|End|Duration|Date|Time|Event|Tank|Time in|Time out|Load|Recipe|From|To|Hoist|Pick|Put|Alarm",
        "StartTime|EndTime|Duration|Date|TimeStamp|Action|StationNo|EntryTime|ExitTime|BatchID|RecipeName|"
        "Source|Destination|Crane|PICK_UP|DROP|Pick failed",
        "START_TS|END_TS|DURATION|DATE|EVENT_TIME|EVENT_TYPE|POSITION|IN|OUT|FLIGHT_BAR|PROGRAM|SRC|DEST|"
        "HOIST_ID|Lift|Lower|Door open",
        "Beginn|Ende|Dauer|Datum|Uhrzeit|Ereignis|Bad|Einfahrzeit|Ausfahrzeit|Warenträger|Programm|Von|Nach|"
        "Fahrwagen|Aufnehmen|Absetzen|Störung",
        "Début|Fin|Durée|Date|Heure|Événement|Cuve|Heure d'entrée|Heure de sortie|N° de lot|Gamme|Origine|"
        "Destination|Robot|Prise|Dépose|Défaut",
        "Inizio|Fine|Durata|Data|Ora|Evento|Vasca|Ora ingresso|Ora uscita|Lotto|Ricetta|Da|A|Carro|"
        "Prelievo|Deposito|Allarme",
        "Inicio|Fin|Duración|Fecha|Hora|Evento|Cuba|Hora de entrada|Hora de salida|Lote|Receta|Origen|"
        "Destino|Grúa|Recoger|Dejar|Alarma",
        "开始时间|结束时间|时长|日期|时间|动作|槽位|入槽时间|出槽时间|批号|配方|起点|终点|行车|取料|放料|报警",
        "Początek|Koniec|Czas trwania|Data|Czas|Zdarzenie|Wanna|Czas wejścia|Czas wyjścia|Wsad|Receptura|"
        "Skąd|Dokąd|Wózek|1|2|",
    )
]
# In UTC: an ordinary morning, just before midnight, and just before each change of the clocks.
BEGINNINGS = [
    "2026-03-02 05:00",
    "2026-03-31 21:30",
    "2026-12-31 22:50",
    "2026-03-29 00:35",
    "2026-10-24 23:45",
]
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y", "%d/%m/%Y", "%m/%d/%Y", "%y-%m-%d", "%d-%b-%y", "%a %Y/%m/%d"]
STYLES = [
    "whole",
    "whole",
    "beside",
    "shift",
    "of day",
    "offset",
    "utc",
    "epoch",
    "epoch ms",
    "serial",
    "cells",
]


class Trip(NamedTuple):
    """A move as it happened. Its times are in UTC."""

    start: datetime
    end: datetime
    load: str
    source: str
    target: str
    hoist: int


class Log(NamedTuple):
    shape: str
    style: str
    rows: list
    trips: list


def random_trips(random, loads, tick, may_pause=True):
    """All times are multiples of `tick` seconds."""

    def seconds(least, most):
        return timedelta(seconds=tick * random.randint(int(least / tick), int(most / tick)))

    begin, trips = datetime.fromisoformat(random.choice(BEGINNINGS)).replace(tzinfo=UTC), []
    pause_at = random.randrange(3 * loads) if may_pause else -1
    for number in range(loads):
        begin += seconds(300, 600) + timedelta(hours=random.choice((5, 13, 17))) * (number == pause_at > 0)
        start = begin
        for step, (source, target) in enumerate(pairwise(ROUTE)):
            end = start + seconds(6, 14)
            trips.append(Trip(start, end, f"W{number + 1}", source, target, 1 + step // 2))
            start = end + seconds(60, 400)
    return sorted(trips)


def random_log(random, loads=None, shape=None, style=None):
    shape, style = shape or random.choice(("moves", "events", "stays")), style or random.choice(STYLES)
    tick = 0.125 if style != "epoch" and random.random() < 0.3 else 1
    trips = random_trips(random, loads or random.randint(2, 16), tick, may_pause=not loads)
    if style == "of day" and any(trip.end.astimezone(ZONE).utcoffset() != _offset(trips) for trip in trips):
        style = "whole"  # Nothing in times of day alone says that the clocks changed.
    if style == "shift" and trips[0].end.astimezone(ZONE).hour < 6:
        style = "beside"  # Nor can a log that begins after midnight show that its date is the day before's.
    words = random.choice(LANGUAGES)
    records = {"moves": _moves, "events": _events, "stays": _stays}[shape](random, trips, words)
    return Log(shape, style, _rows(random, records, words, _Writer(random, style, tick)), trips)


def _offset(trips):
    return trips[0].start.astimezone(ZONE).utcoffset()


def _hoist_names(random):
    return random.choice((("1", "2"), ("H1", "H2"), ("Kran 1", "Kran 2"), ("A", "B"), ("TW01", "TW02")))


def _moves(random, trips, words):
    hoists, second = _hoist_names(random), random.choice(("end", "duration"))
    order = random.choice(("start", "start", "end", "load"))
    return [
        {
            "start": trip.start,
            second: trip.end if second == "end" else trip.end - trip.start,
            "load": trip.load,
            "part": "A",
            "from": trip.source,
            "to": trip.target,
            "hoist": hoists[trip.hoist - 1],
        }
        for trip in sorted(
            trips, key=lambda own: int(own.load[1:]) if order == "load" else getattr(own, order)
        )
    ]


def _events(random, trips, words):
    hoists, events = _hoist_names(random), []
    for trip in trips:
        names = {"load": trip.load, "part": "A", "hoist": hoists[trip.hoist - 1]}
        events.append({"time": trip.start, "event": words["pick"], "station": trip.source, **names})
        events.append({"time": trip.end, "event": words["put"], "station": trip.target, **names})
        if words["alarm"] and random.random() < 0.1:
            events.append(dict.fromkeys(events[-1], "") | {"time": trip.end, "event": words["alarm"]})
    return sorted(events, key=lambda event: event["time"])


def _stays(random, trips, words):
    second, order = random.choice(("out", "out", "duration")), random.choice(("in", "out", "load", "station"))
    stays = [
        (one, other)
        for one, other in pairwise(sorted(trips, key=lambda trip: (int(trip.load[1:]), trip.start)))
        if one.load == other.load
    ]
    keys = {
        "in": lambda own: own[0].end,
        "out": lambda own: own[1].start,
        "station": lambda own: own[0].target,
    }
    return [
        {
            "in": one.end,
            second: other.start if second == "out" else other.start - one.end,
            "load": one.load,
            "part": "A",
            "station": one.target,
        }
        for one, other in (stays if order == "load" else sorted(stays, key=keys[order]))
    ]


class _Writer:
    """Writes moments and durations in one style."""

    def __init__(self, random, style, tick):
        self.style, self.date = style, random.choice(DATES)
        self.time = random.choice(("%H:%M:%S{}", "%H:%M:%S{}", "%I:%M:%S{} %p"))
        self.mark = random.choice(".,") if tick < 1 else None
        self.unit = random.choice(("", " (s)", " [ms]"))

    def date_of(self, moment):
        local = moment.astimezone(ZONE)
        return (local - timedelta(hours=6) * (self.style == "shift")).strftime(self.date)

    def cell(self, value):
        if isinstance(value, timedelta):
            return f"{value.total_seconds() * (1000 if 'ms' in self.unit else 1):.6f}".rstrip("0").rstrip(".")
        return self._moment(value) if isinstance(value, datetime) else value

    def _moment(self, moment):
        local = moment.astimezone(ZONE)
        time = local.strftime(
            self.time.format(f"{self.mark}{local.microsecond // 1000:03}" if self.mark else "")
        )
        return {
            "whole": f"{self.date_of(moment)} {time}",
            "offset": local.isoformat(),
            "utc": moment.isoformat().replace("+00:00", "Z"),
            "epoch": f"{moment.timestamp():.0f}",
            "epoch ms": f"{moment.timestamp() * 1000:.0f}",
            "serial": f"{(local.replace(tzinfo=None) - datetime(1899, 12, 30)) / timedelta(days=1):.10f}",
            "cells": local.replace(tzinfo=None),
        }.get(self.style, time)


def _rows(random, records, words, writer):
    if writer.style in ("beside", "shift"):
        records = [own | {"date": writer.date_of(next(iter(own.values())))} for own in records]
    if random.random() < 0.3:
        records.reverse()
    keys = random.sample(list(records[0]), len(records[0]))
    header = [words[key] + writer.unit * (key == "duration") for key in keys]
    rows = [[writer.cell(record[key]) for key in keys] for record in records]
    if extra := random.choice((None, "Cycle", "Seq", "Temp (°C)", "Operator")):
        header.append(extra)
        for number, row in enumerate(rows):
            row.append({"Cycle": 1 + number // 4, "Seq": number, "Operator": "Ann"}.get(extra, 55))
    title, foot = random.choice(([], [["Line 2 hoist log"], []])), random.choice(([], [["End of report"]]))
    return [*title, header, *rows, *foot]


def write(log, folder, delimiter=";"):
    if log.style == "cells":
        book = openpyxl.Workbook()
        for row in log.rows:
            book.active.append(row)
        book.save(path := folder / "log.xlsx")
        return path
    with (path := folder / "log.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(log.rows)
    return path


def expected_moves(log):
    """Each is (start, end, load, from, to, hoist) in seconds from the first stamp, which is also returned."""
    trips = log.trips
    if log.shape == "stays":  # Only the tanks' stays are logged, and no hoist.
        trips = [own._replace(start=own.end, source="?") if own.source == "Load" else own for own in trips]
        trips = [own._replace(end=None, target="?") if own.target == "Unload" else own for own in trips]
        trips = [own._replace(hoist=1) for own in trips]
    zero = min(trip.start for trip in trips)
    return zero, {
        ((trip.start - zero).total_seconds(), trip.end and (trip.end - zero).total_seconds(), *trip[2:])
        for trip in trips
    }


def read(text, **options):
    return load_schedule(Upload("log.csv", text.encode()), **{"timezone": str(ZONE)} | options)
