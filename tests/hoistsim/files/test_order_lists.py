"""Order lists with the habits of ERP exports: read right, or refused with the remedy."""

import json
from dataclasses import replace

import pytest

from hoistsim import InputError, load_line, load_orders
from hoistsim.files.load import Upload
from hoistsim.model.loads import loads_of
from hoistsim.model.options import options_as
from tests.support.samples import DATA

SHOP = DATA / "sheets" / "shop"
EXPECTED = json.loads((SHOP / "expected.json").read_text(encoding="utf-8"))
LINE = load_line("three-tanks")
BY_THE_RACK = replace(LINE, parts=[replace(part, per_load=100) for part in LINE.parts])
CLOCK = {"start": "2026-03-02 06:00", "timezone": "Europe/Berlin"}
HOUR, TONIGHT, TOMORROW_NIGHT = 3600, 64800, 151200


def read(text, name="list.csv", **options):
    """Rows are divided by " / "."""
    with options_as("flags"):
        return load_orders(Upload(name, text.replace(" / ", "\n").encode()), **options)


def notes_on(text, **options):
    notes = []
    read(text, on_note=notes.append, **options)
    return "\n".join(notes)


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.startswith("orders")])
def test_the_shops_samples(name):
    expected = EXPECTED[name]
    options = {"start": expected.get("start"), "timezone": "UTC"}
    if expected.get("must_refuse"):
        with pytest.raises(InputError, match="not how many make a load"):
            load_orders(SHOP / name, **options)
        return
    if name == "orders-due-date-and-time.csv":
        with pytest.raises(InputError, match="could be 2026-02-03 or 2026-03-02"):
            load_orders(SHOP / name, **options)
        options["columns"] = {"due (dd/mm/yyyy)": "C"}
    orders = load_orders(SHOP / name, **options)
    assert [[order.part, order.count, order.release, order.due] for order in orders] == expected["orders"]
    assert len(loads_of(LINE, orders)) == sum(order.count for order in orders)


@pytest.mark.parametrize(
    "text",
    [
        "part,count / A,2 / B,",
        "Part,Qty / A,2 / B,1",
        "Lot #,Item,No. of loads / 101,A,2 / 102,B,1",
        "Load No,Part No,Number of racks / 7,A,2 / 8,B,1",
        "Order qty,Order,Product / 2,4711,A / 1,4712,B",
        "Sales Doc.,Item,Material,Order Quantity / 4711,10,A,2 / 4711,20,B,1",
        "Part,Description,Material,Qty,Unit price,Amount / A,Hinge,Steel,2,1.50,3.00 / B,Lid,Brass,1,2,2",
        "Order,Part no,Part name,Qty / 1,A,Hinge,2 / 2,B,Lid,1",
        "Order,Part,Qty,Racks / 1,A,240,2 / 2,B,80,1",
        "Order,Part,Pieces,Pcs/rack,Loads / 1,A,240,200,2 / 2,B,80,20,1",
        "Order,Part,Pieces,Pcs/rack,Loads / 1,A,240,120, / 2,B,80,20,1",
        "part,count,pieces / A,2,240 / B,1,80",
        "part,pieces,per_load / A,121,120 / B,120,120",
        "Order,Part,Qty,Qty per rack / 1,A,240,120 / 2,B,30,80",
        "Order,Part,Qty,Rack capacity / 1,A,240,120 / 2,B,30,80",
        "Order,Part,Qty (racks) / 1,A,2 / 2,B,1",
        "Order,Part,Qty / ,,racks / 1,A,2 / 2,B,1",
        "Order,Part,Qty / 1,A,2 racks / 2,B,1 rack",
        "Order,Part,Qty,UoM,Per load / 1,A,240,EA,120 / 2,B,45,kg,50",
        "Order,Part,Qty,Unit / 1,A,2,loads / 2,B,1,load",
        "Order,Part,Weight (kg),kg per barrel / 1,A,90.5,50 / 2,B,45,50",
        "Order,Part,Pieces,Area (m²),m² per load / 1,A,900,12,6 / 2,B,500,5,6",
        "Order,Part,Loads,Weight (kg),Thickness (µm) / 1,A,2,90,12 / 2,B,1,45,8",
        "Order,Part,Qty ordered,Qty delivered,Open qty / 1,A,5,3,2 / 2,B,1,0,1 / 3,A,4,4,0",
        "Order,Part,Op,Step,Seq,Qty / 1,A,10,20,1,2 / 2,B,10,20,2,1",
        "FA-Nr.;Pos.;Art.-Nr.;Menge;ME;Stk/WT / 1;10;A;1.500,00;ST;750 / 1;20;B;80,00;ST;80",
        "Auftrag;Artikel;Stückzahl;Stück je Gestell / 1;A;240;120 / 2;B;80;80",
        "Auftrag;Artikel;Menge;Anzahl Warenträger / 1;A;240;2 / 2;B;80;1",
        "Order,Part,Qty,Pieces / 1,A,2,240 / 2,B,1,80",
        "Part,Qty,Rack,Stock qty / A,2,17,900 / B,1,23,0",
        "Batch,Part,Weight (kg),count / 1,A,90,2 / 2,B,45,",
        "Chargen-Nr.;Teilenummer;Teilebezeichnung;Menge (offen) / 101;A;Band;2 / 102;B;Deckel;1",
        "WO,Item,Qty Due / 1,A,2x / 2,B,1 x",
        "Order,Part,Qty,Units / 1,A,2,racks / 2,B,1,rack",
        "Order,Part,Weight,Qty / [-],[-],[kg],[racks] / 1,A,12.5,2 / 2,B,3,1",
        "Chargennr;Rezept;Anzahl / 101;A;2 / 102;B;1",
        "N° OF;Référence;Nb de pièces;Pièces par montage / 1;A;240;120 / 2;B;80;80",
        "Commande;Article;Nombre de charges / 1;A;2 / 2;B;1",
        "Ordine;Codice articolo;Q.tà;Pezzi per telaio / 1;A;240;120 / 2;B;80;80",
        "Pedido;Artículo;Nombre;Cantidad / 1;A;Bisagra;2 / 2;B;Tapa;1",
        "Zlecenie;Artykuł;Ilość / 1;A;2 / 2;B;1",
        "工单号,产品编号,件数,每挂数量 / 1,A,240,120 / 2,B,80,80",
        "Part,Qty,Status / A,2,Open / A,5,Done / B,1,20 - Released / B,1,Cancelled / B,1,On hold",
        "Auftrag;Artikel;Anzahl;Erledigt / 1;A;2; / 3;A;5;x / 2;B;1;",
        "Order,Part,Qty,Shipped on / 1,A,2, / 3,A,5,2026-02-27 / 2,B,1,0000-00-00",
        "Order,Part,Qty,Released / 1,A,2,yes / 3,A,5,no / 2,B,1,yes",
        "Order,Part,Qty,Status / 1,A,2,40 / 2,B,1,40",
        "Order,Part,Qty,Phase / 1,A,2,open / 3,A,1,closed / 2,B,1,new",
        "Order,Part,Qty / 1,A,2 / Subtotal,A,2 / 2,B,1 / ,B Total,1 / Grand total,,3",
        "Part,Qty / A,2 / B,1 / Total (2 orders),3",
        "Order,Part,Qty / 1,A,2 / 2,B,1 / ,,3",
        "Customer,Part,Qty / Total,A,2 / Total Energies,B,1 / Total,,3",
        "Part,Qty / -----,--- / A,2 / Page 1 of 2 / Part,Qty / B,1 / Printed:,2026-03-02 / (2 rows affected)",
        "Open orders / Article:,all,Date:,02.03.2026 /  / Order,Article,Qty / Customer: Acme / 1,A,2 / 2,B,1",
        "Product / Order,Part,Qty / 1,A,2 / 2,B,1",
        "|Order|Part|Qty| / |---|---|---| / |1|A|2| / |2|B|1|",
        "Created on,Order date,Time,Part,Qty / 20260227,01/02/2026,8:15,A,2 / 20260227,01/02/2026,9:00,B,1",
        "Order,Part,Qty,Delivery,Delivery note,Setup time / 1,A,2,pickup,8001,15 / 2,B,1,UPS,8002,15",
    ],
)
def test_two_loads_of_a_and_one_of_b(text):
    orders = read(text)
    assert [(own.part, own.count, own.release, own.due) for own in orders] == [
        ("A", 2, 0, None),
        ("B", 1, 0, None),
    ]
    assert len(loads_of(LINE, orders)) == 3


@pytest.mark.parametrize(
    ("headings", "one", "other", "times"),
    [
        ("Due", "14:30", "5:00 am", (8.5 * HOUR, 23 * HOUR)),
        ("Due", "24:00", "14.30 Uhr", (18 * HOUR, 8.5 * HOUR)),
        ("Due", "900", "90 min", (900, 5400)),
        ("Due (min)", "90", "", (5400, None)),
        ("due_h", "1.5", "2", (5400, 7200)),
        ("Due;Unit", "90;min", "2;h", (5400, 7200)),
        ("Due (mm:ss)", "14:30", "", (870, None)),
        ("Liefertermin", "02.03.2026", "3.3.26", (TONIGHT, TOMORROW_NIGHT)),
        ("Termin", "Mo, 02.03.2026 14.30", "3. März 2026", (8.5 * HOUR, TOMORROW_NIGHT)),
        ("Ship by", "March 2, 2026", "03-Mar-26", (TONIGHT, TOMORROW_NIGHT)),
        ("Need by date", "3/2/2026 2:30 PM", "3/13/2026", (8.5 * HOUR, TONIGHT + 11 * 86400)),
        ("Date de livraison", "02/03/2026", "13/03/2026", (TONIGHT, TONIGHT + 11 * 86400)),
        ("Order date;Due date", "27/02/2026;02/03/2026", "27/02/2026;03/03/2026", (TONIGHT, TOMORROW_NIGHT)),
        ("Due (MM/DD/YYYY)", "03/02/2026", "03/03/2026", (TONIGHT, TOMORROW_NIGHT)),
        ("交期", "2026年3月2日", "2026/3/3", (TONIGHT, TOMORROW_NIGHT)),
        ("Due", "2026-03-02T09:00:00Z", "2026-03-02T09:00:00+01:00", (4 * HOUR, 3 * HOUR)),
        ("Due", "202603021430", "20260303", (8.5 * HOUR, TOMORROW_NIGHT)),
        ("Due date", "46083", "46084,5", (TONIGHT, 30 * HOUR)),
        ("Due date", "2026-03-02 00:00:00.000", "2026-03-03 00:00:00.000", (TONIGHT, TOMORROW_NIGHT)),
        ("Due date", "2026-03-03 00:00", "2026-03-02 07:00", (18 * HOUR, HOUR)),
        ("Due date", "2026-03-02", "9999-12-31", (TONIGHT, None)),
        ("Due date", "20260302", "0", (TONIGHT, None)),
        ("Termin", "00.00.0000", "27.02.2026", (None, 0)),
        ("Due date;Due time", "2026-03-03;08:00", "2026-03-02;", (26 * HOUR, TONIGHT)),
        ("Due time;Delivery date", "800;20260303", "1430;20260302", (26 * HOUR, 8.5 * HOUR)),
        ("Termin;Uhrzeit", "03.03.2026;80000", "02.03.2026;143000", (26 * HOUR, 8.5 * HOUR)),
        ("Date;Due", "2026-03-03;08:00", "2026-03-02;14:30", (26 * HOUR, 8.5 * HOUR)),
        (
            "Delivery date;Due date",
            "2026-03-09;2026-03-02",
            "2026-03-09;2026-03-03",
            (TONIGHT, TOMORROW_NIGHT),
        ),
        ("Date;Due date", "2026-02-20;2026-03-02", "2026-02-21;2026-03-03", (TONIGHT, TOMORROW_NIGHT)),
        ("Due; / ;Date;Time", "2026-03-03;08:00", "2026-03-02;14:30", (26 * HOUR, 8.5 * HOUR)),
        ("Due / ;(min)", "90", "2", (5400, 120)),
        ("Wareneingang", "27.02.2026", "02.03.2026", (None, None)),
    ],
)
def test_due_times(headings, one, other, times):
    orders = read(f"Part;{headings} / A;{one} / B;{other}", **CLOCK)
    assert [(order.release, order.due) for order in orders] == [(0, time) for time in times]


@pytest.mark.parametrize("heading", ["Release date", "Frühester Start", "Available from", "Not before"])
def test_a_release_is_the_start_of_its_day_and_never_before_time_0(heading):
    orders = read(f"Part,{heading} / A,2026-03-03 / B,2026-03-02", **CLOCK)
    assert [order.release for order in orders] == [TONIGHT, 0]


def test_a_group_may_stand_above_the_header():
    text = ",Ready,,Due, / Part,Date,Time,Date,Time / A,2026-03-02,07:00,2026-03-03,08:00"
    assert [(order.release, order.due) for order in read(text, **CLOCK)] == [(HOUR, 26 * HOUR)]


def test_the_night_of_a_change_of_clocks_is_an_hour_shorter():
    (order,) = read("Part,Due / A,29.03.2026 06:00", start="2026-03-28 22:00", timezone="Europe/Berlin")
    assert order.due == 7 * HOUR


def test_without_a_start_times_are_durations():
    text = "load,part,release,due date / x,A,0:15:00,45000 / y,B,15 min,900"
    assert [(order.release, order.due) for order in read(text)] == [(900, 45000), (900, 900)]
    assert "if they are times of day, give --start" in notes_on("part,due / A,06:30:00")
    assert read("All times in minutes / part,due / A,15")[0].due == 900


@pytest.mark.parametrize(
    ("text", "has_start", "remedy"),
    [
        ("Part,Delivery date / A,2026-03-02", False, "say what time 0 is with --start"),
        ("Part,Due / A,14:30", False, "--start"),
        ("Part,Due date / A,20260302", False, "--start"),
        ("Part,Due date / A,46083", False, "--start"),
        ("Part,Due / A,02/03/2026", True, r'--column "due \(dd/mm/yyyy\)=B"'),
        ("Part,Due / A,13/03/2026 / B,03/13/2026", True, "unlike the other dates"),
        ("Part,Due / A,2026-13-02", True, "no date"),
        ("Part,Due / A,30.02.2026", True, "no date"),
        ("Part,Due / A,2026-03-02 morning", True, "write it as 14:30"),
        ("Part,Due / A,260302", True, "could be a date"),
        ("Part,Due / A,0830", True, "could be a date"),
        ("Part,Due / A,14.30", False, "could be a date"),
        ("Part,Due / A,3", True, "could be a date"),
        ("Part,Due / A,14h30", True, "could be a time of day or a duration"),
        ("Part,Due / A,1430 / B,15:00", True, "could be a date"),
        ("Part,Due / A,ASAP", True, "write a date"),
        ("Part,Due (days) / A,2", False, "not a unit of time"),
        ("Part,Lieferzeit / A,200", False, "could be a date"),
        ("Part,Due week / A,10", True, "--column release=B or due=B"),
        ("Part,Starttermin / A,02.03.2026", True, "--column release=B or due=B"),
        ("Part,Start time / A,0:45:00", False, "--column release=B or due=B"),
        ("Part,Date / A,2026-03-03", True, "--column release=B or due=B"),
        ("Part,Határidő / A,2026-03-03", True, "--column release=B or due=B"),
        ("Part,Date,Due / A,2026-02-20,14:30", True, "--column date=B or ignore=B"),
        ("Part,Due date,Due time / A,,14:30 / B,2026-03-03,", True, "has no date in column B"),
        ("Part,Requested date,Confirmed date / A,2026-03-03,2026-03-04", True, "could both be the due"),
        ("Part,Plating time (min) / A,12", False, "min:STATION=B"),
        ("Part,Nickel min / A,12", False, "minimum or a time in minutes"),
        ("Part,Min T2,Max T2 (min) / A,5,6", False, "states no unit"),
        ("Part,Qty / Due 2026-03-03 / A,1", True, "may hold for the orders below"),
        ("Order,Part,Qty (kg) / 1,A,45", False, "45 kg, but not how many"),
        ("Order,Part,Area m² / 1,A,45", False, "add a column of loads"),
        ("Order,Part,Qty,Unit,Pcs per rack / 1,A,45,kg,100", False, "use one unit"),
        ("Order,Part,Qty,Pcs per rack / 1,A,2,120", False, "--column count=C or pieces=C"),
        ("Order,Part,Anzahl,Stück / 1,A,240,120", False, "could both be the quantity"),
        ("Order,Part,Qty,Racks in use / 1,A,24,2", False, "--column count=D or pieces=D"),
        ("Order,Part,Net qty / 1,A,24", False, "--column count=C or pieces=C"),
        ("Part,Required,Due / A,2,900", False, "--column count=B or pieces=B"),
        ("Part,Current due date / A,2026-03-03", True, "--column release=B or due=B"),
        ("Order,Part,Qty,Rack load / 1,A,25,10", False, "--column count=D or pieces=D"),
        ("Part,Termin / A,03.03.", True, "a date with its year"),
        ("Part,Due time / A,1430", True, "could be a date"),
        ("Part,Due / A,1899-12-30 14:30", True, "no date"),
        ("Order,Part / 1,A / Finished orders / 2,B", False, "may hold for the orders below"),
        ("Order,Part,Rack / 1,A,2", False, "--column count=C or pieces=C"),
        ("Auftrag,Artikel,Warenträger / 1,A,17 / 2,B,23", False, "--column count=C or pieces=C"),
        ("Order,Part,Darab / 1,A,2", False, "--column count=C or pieces=C"),
        ("Part,Number / A,2 / B,1", False, "--column count=B or pieces=B"),
        ("Order,Part,Lot size / 1,A,240", False, "--column count=C or pieces=C"),
        ("Order,Part,Loads / 1,A,2.5", False, "whole"),
        ("Order,Part,Qty / 1,A,-2", False, "negative"),
        ("Order;Part;Qty / 1;A;2.000", False, "--decimal"),
        ("Order,Part,Qty,Qty done / 1,A,5,3", False, "Open qty"),
        ("Order,Part,Qty / 1,A,2 / ,,1 / 2,B,1", False, "the product is empty"),
        ("Customer,Part,Qty / Acme,A,2 / Bolt,A,1 / Total,A,3", False, "may be the total"),
        ("Part,Status / A,10 / B,90", False, "--column ignore=B"),
        ("Part,Status / A,in progress", False, "say under 'at'"),
        ("Part,Status / A,done", False, "no order that is still to be made"),
        ("Part,Remark / A, / B,storniert", False, "may be cancelled"),
        ("Part,Priority / A,1 / B,soonish", False, "how urgent 'soonish'"),
        ("Article,Recipe / 77-1,A", False, "--column product=A"),
        ("Product,Station,Min,Max / A,T1,1,2", False, "no header row for orders"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_remedy(text, has_start, remedy):
    with pytest.raises(InputError, match=remedy):
        read(text, **(CLOCK if has_start else {}))


@pytest.mark.parametrize(
    ("text", "columns", "fields"),
    [
        ("Part,Start time / A,6:45:00", ["release=Start time"], {"release": 2700}),
        ("Order,Part,Qty,Pcs per rack / 1,A,2,120", ["count=C"], {"count": 2}),
        ("Order,Part,Qty,Pcs per rack / 1,A,2,120", ["pieces=C"], {"count": 1, "pieces": 2}),
        ("Order,Part,Qty,Unit / 1,A,2,pcs", ["count=C"], {"count": 2}),
        ("Order,Part,Anzahl,Stück / 1,A,2,240", ["count=C"], {"count": 2}),
        ("Cikk,Darab,Keret / A,240,120", ["product=A", "pieces=B", "per_load=C"], {"count": 2}),
        ("Part,Nap,Óra / A,2026-03-03,800", ["due=B", "due=C"], {"due": 26 * HOUR}),
        ("Part,Date,Due / A,2026-02-20,14:30", ["ignore=B"], {"due": 8.5 * HOUR}),
        ("Part,Date,Due / A,2026-02-20,14:30", ["date=B"], {"due": 0}),
        ("Part,Due / A,3", ["due (h)=B"], {"due": 3 * HOUR}),
        ("Part,Lieferzeit / A,200", ["due (s)=B"], {"due": 200}),
        ("Part,Plating time (min) / A,6", ["min:T2=B"], {"soaks": (("T2", 360, None),)}),
        ("Part,Status / A,done", ["ignore=B"], {"count": 1}),
        ("Article,Recipe / 77-1,A", ["product=B"], {"part": "A"}),
    ],
)
def test_the_remedy_settles_it(text, columns, fields):
    (order,) = read(text, columns=columns, **CLOCK)
    assert {key: getattr(order, key) for key in fields} == fields


@pytest.mark.parametrize(
    ("columns", "message"), [("due=Termin", "fits no column"), ("lift=B", "has no lift")]
)
def test_a_meaning_that_fits_nothing_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        read("Part,Qty / A,1", columns=columns)


def test_the_line_tells_which_column_has_its_products_and_what_a_quantity_is():
    assert read("Article,Recipe / 77-1,A", line=LINE)[0].part == "A"
    assert read("Article,Finish / 77-1,B", line=LINE)[0].part == "B"
    assert len(loads_of(BY_THE_RACK, read("Part,Qty / A,240", line=BY_THE_RACK))) == 3
    assert len(loads_of(BY_THE_RACK, read("Part,Pieces / A,240"))) == 3
    assert read("part,count / A,2", line=BY_THE_RACK)[0].count == 2
    with pytest.raises(InputError, match="loads or pieces"):
        read("Part,Qty / A,2", line=BY_THE_RACK)
    with pytest.raises(InputError, match=r"240 pieces, but not how many make a load.*--column count=B"):
        read("Part,Stück / A,240", line=LINE)


def test_a_large_plain_quantity_is_still_loads_but_with_a_warning():
    assert read("Part,Qty / A,240")[0].count == 240
    assert "warning: 'Qty' is taken for loads" in notes_on("Part,Qty / A,240")
    assert "warning" not in notes_on("Part,Qty / A,12")


@pytest.mark.parametrize(
    ("heading", "values", "priorities"),
    [
        ("Priority", ["2", "", "1"], [2, None, 1]),
        ("Prio", ["P2", "0", "1 - now"], [2, None, 1]),
        ("Priorität", ["normal", "niedrig", "EILT!"], [2, 3, 1]),
        ("Priority", ["1 - Low", "3 - High", "2 - Medium"], [3, 1, 2]),
        ("Priority", ["B", "C", "A"], [2, 3, 1]),
        ("Rush", ["", "x", "no"], [None, 1, None]),
    ],
)
def test_priorities(heading, values, priorities):
    orders = read(f"Part,{heading} / " + " / ".join(f"A,{value}" for value in values))
    assert [order.priority for order in orders] == priorities


@pytest.mark.parametrize(
    "text",
    [
        "Part,min T2,max T2 / A,360,420 / B,,",
        "Part,T2 min (min),T2 max (min) / A,6,7 / B,0,0",
        "Part,Min time in T2,Max time in T2,Min thickness (µm) / A,0:06:00,7 min,8 / B,-,-,8",
        "Part,min_T2_s,max_T2_s / A,360,420 / B,,",
        "Part,T2, / ,Min,Max / A,360,420 / B,,",
    ],
)
def test_an_orders_own_window(text):
    assert [order.soaks for order in read(text)] == [(("T2", 360, 420),), ()]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Order,Pos,Part / 4711,10,A / 4712,10,B", ["4711/10", "4712/10"]),
        ("Order,Line,Part / 4711,1,A / 4711,2,A", ["4711/1", "4711/2"]),
        ("Order,Part / 4711,A / 4711,B / 4711,A / 4712.0,A", ["4711/A", "4711/B", "4711/A/2", "4712"]),
        ("Order,Part,Count / 4711,A,2 / 4711,B,1", ["4711-1", "4711-2", "4711"]),
        ("Order,Batch,Part / 4711,L1,A / 4711,L2,A", ["L1", "L2"]),
        ("Job,Part / J1,A", ["J1"]),
    ],
)
def test_every_load_gets_a_name_of_its_own(text, names):
    assert [load.load for load in loads_of(LINE, read(text))] == names


def test_notes_name_what_was_left_out_and_stay_few():
    rows = " / ".join(f"{n},A,{n % 2},{'done' if n % 3 else 'open'},2026-03-01" for n in range(600))
    notes = notes_on(f"Order,Part,Qty,Status,Date / {rows}").splitlines()
    assert len(notes) == 5 and "left out as finished: rows 3, 4, 6" in notes[0]
    assert "warning: 'Date' is not read" in notes[2]
    assert "order = 'Order'; product = 'Part'; count = 'Qty'; status = 'Status'" in notes[-1]


def test_a_web_page_is_read_as_it_is_shown():
    page = """<html><style>td {}</style><table><tr><td>Acme &amp; Co<td><table>
        <tr><th colspan=3>Open orders<tr><th>Order<th>Part<th>Qty
        <tr><td rowspan=2>4711<td><b>A</b><td>&nbsp;<s>5</s> 2<tr><td>B<td>1
        <tr style="display: none"><td>1<td>A<td>9<tr><td><s>2</s><td><s>A</s><td><s>9</s></table></table>"""
    assert [(own.load, own.part, own.count) for own in read(page, "list.xls")] == [
        ("4711", "A", 2),
        ("4711", "B", 1),
    ]
    with pytest.raises(InputError, match=r"save it as \.xlsx"):
        read(
            '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>',
            "list.xls",
        )
