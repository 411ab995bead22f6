"""Writes random orders as an ERP system might: a seeded mix of languages, quantities, dates and clutter."""

from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from tests.support.habits import Page

START = datetime(2026, 3, 2, 6)
KEYS = (
    "order position product customer quantity loads pieces per_load unit pcs "
    "created release due hour priority status open done total title high low"
)
LANGUAGES = [
    "Order no.|Pos|Article|Customer|Qty|Racks|Pieces|Pcs per rack|UoM|EA|"
    "Order date|Available from|Delivery date|Time|Priority|Status|open|closed|Total|Open orders|high|low",
    "Auftragsnr.|Pos.|Artikelnummer|Kunde|Anzahl|Anzahl Gestelle|Stückzahl|Stk/WT|ME|ST|"
    "Erfasst am|Freigabe|Liefertermin|Uhrzeit|Prio|Status|offen|erledigt|Summe|Auftragsliste|hoch|niedrig",
    "N° commande|Position|Code article|Client|Qté|Nb de charges|Nb de pièces|Pièces par barre|Unité|pce|"
    "Date de création|Disponible le|Échéance|Heure|Priorité|État|ouvert|annulé|Total|Carnet|haute|basse",
    "Commessa|Riga|Articolo|Cliente|Q.tà|Telai|Pezzi|Pezzi per telaio|UM|PZ|"
    "Data ordine|Disponibile dal|Data consegna|Ora|Priorità|Stato|aperto|evaso|Totale|Elenco|alta|bassa",
    "Pedido|Posición|Producto|Cliente|Cantidad|Nº de cargas|Piezas|Piezas por carga|Unidad|uds|"
    "Fecha pedido|Disponible desde|Fecha entrega|Hora|Prio|Estado|abierto|cerrado|Total|Lista|alta|baja",
    "订单号|行号|产品编号|客户|数量|挂数|件数|每挂数量|单位|件|"
    "下单日期|可用日期|交货日期|时间|优先级|状态|未开始|已完成|合计|订单清单|高|低",
]
DAY_FORMATS = (
    "%Y-%m-%d",
    "%d.%m.%Y",
    "%d.%m.%y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%Y%m%d",
    "%d-%b-%Y",
    "serial",
    "cell",
)
QUANTITIES = (
    (),
    ("quantity",),
    ("loads",),
    ("pieces", "loads"),
    ("pieces", "per_load"),
    ("pieces as quantity", "loads"),
    ("pieces as quantity", "unit", "per_load"),
)


class Wanted(NamedTuple):
    part: str
    loads: int
    release: int
    due: int | None
    priority: int | None


def random_list(random, is_workbook):
    """The page, and what it orders."""
    habits = _Habits(random, is_workbook)
    page, wanted = Page(habits.top()), []
    for index in range(random.randint(2, 9)):
        order, cells = habits.order(index)
        # The first rows stay, and have both priorities, so that their ranks are known.
        way_out = random.choice(habits.ways_out) if index > 1 and random.random() < 0.25 else None
        if way_out is None:
            wanted.append(order)
        elif way_out == "status":
            cells["status"] = habits.words["done"]
        elif way_out == "zero":
            cells |= dict.fromkeys(("quantity", "loads", "pieces", "pieces as quantity"), 0)
        elif way_out != "gone":
            getattr(page, way_out).append(len(page.rows))
        if way_out != "gone":
            page.rows.append([cells[key] for key in habits.columns])
    page.rows += habits.foot(sum(order.loads for order in wanted))
    return page, wanted


class _Habits:
    def __init__(self, random, is_workbook):
        self.random = random
        self.words = dict(zip(KEYS.split(), random.choice(LANGUAGES).split("|"), strict=True))
        self.words["pieces as quantity"] = self.words["quantity"]
        self.day_format = random.choice(DAY_FORMATS if is_workbook else DAY_FORMATS[:-1])
        self.due_style = random.choice(("date", "date and time", "two columns", "time of day", "minutes"))
        self.priority_style = random.choice(("numbers", "words"))
        quantities = random.choice(QUANTITIES)
        optional = ("position", "customer", "created", "release", "priority", "status")
        groups = [[key] for key in ("order", "product", *(key for key in optional if random.random() < 0.5))]
        groups += [
            list(quantities),
            ["due", "hour"][: 1 + (self.due_style == "two columns")] * (random.random() < 0.8),
        ]
        random.shuffle(groups)
        self.columns = [key for group in groups for key in group]
        self.ways_out = ["gone", *["status"] * ("status" in self.columns), *["zero"] * bool(quantities)]
        self.ways_out += ["hidden", "struck"] * is_workbook
        self.has_quantity = bool(quantities)

    def top(self):
        unit = " (min)" * (self.due_style == "minutes")
        header = [self.words[key] + unit * (key == "due") for key in self.columns]
        title = [[self.words["title"]], [f"{START:%d.%m.%Y %H:%M}"], []]
        return [*title * (self.random.random() < 0.4), header]

    def foot(self, loads):
        sums = [loads if key in ("quantity", "loads") else "" for key in self.columns[1:]]
        return self.random.choice(([], [[self.words["total"], *sums]], [[], ["Page 1 of 1"]]))

    def order(self, index):
        random, words = self.random, self.words
        loads, per_load = random.randint(1, 4) if self.has_quantity else 1, random.choice((24, 80, 120))
        pieces = loads * per_load - random.randrange(per_load)
        release_day, rank = START.date() + timedelta(random.randint(-2, 1)), index % 2 + 1
        due, due_cells = self._due()
        cells = due_cells | {
            "order": 4711 + index // 2,
            "position": 10 + 10 * (index % 2),
            "product": random.choice("AB"),
            "customer": random.choice(("Acme", "Total", "Müller & Söhne", "Page Ltd")),
            **dict.fromkeys(("quantity", "loads"), loads),
            **dict.fromkeys(("pieces", "pieces as quantity"), pieces),
            "per_load": per_load,
            "unit": words["pcs"],
            "created": self._day(date(2026, 2, random.randint(1, 27))),
            "release": self._day(release_day),
            "priority": rank if self.priority_style == "numbers" else words[("high", "low")[rank - 1]],
            "status": words["open"],
        }
        release = max(0, _seconds_to(datetime.combine(release_day, time())))
        values = {"release": release, "due": due, "priority": rank}
        blanks = {"release": 0, "due": None, "priority": None}
        own = {key: values[key] if key in self.columns else blank for key, blank in blanks.items()}
        return Wanted(cells["product"], loads, **own), cells

    def _due(self):
        """In seconds, and its cells."""
        random, style = self.random, self.due_style
        day = START.date() + timedelta(0 if style == "time of day" else random.randint(0, 20))
        moment = datetime.combine(day, time(random.randint(7, 23), random.choice((0, 15, 30))))
        hour = (
            moment.time() if self.day_format == "cell" else f"{moment:{random.choice(('%H:%M', '%H:%M:%S'))}}"
        )
        if style == "date":
            return _seconds_to(datetime.combine(day + timedelta(1), time())), {"due": self._day(day)}
        if style == "date and time" and self.day_format in ("cell", "serial"):
            return _seconds_to(moment), {"due": self._day(moment)}
        cells = {
            "date and time": {"due": f"{self._day(day)} {hour}"},
            "two columns": {"due": self._day(day), "hour": hour},
            "time of day": {"due": hour},
            "minutes": {"due": _seconds_to(moment) // 60},
        }
        return _seconds_to(moment), cells[style]

    def _day(self, day):
        if self.day_format == "serial":
            moment = day if isinstance(day, datetime) else datetime.combine(day, time())
            days = (moment - datetime(1899, 12, 30)) / timedelta(1)
            return int(days) if days.is_integer() else days
        return day if self.day_format == "cell" else f"{day:{self.day_format}}"


def _seconds_to(moment):
    return int((moment - START).total_seconds())
