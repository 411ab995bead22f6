"""A list of orders on its way to the page's text box, and to a file."""

from dataclasses import replace
from fractions import Fraction

import pytest

from hoistsim import InputError, Order, load_line
from hoistsim.files.load import Upload
from hoistsim.model.clock import clock_from
from hoistsim.workbench.order_list import OrderLists
from hoistsim.workbench.tables import COLUMNS, EditedLine, tables_of

LINE = load_line("three-tanks")
IN_SECONDS = OrderLists(LINE, None)
ON_THE_CLOCK = OrderLists(LINE, clock_from("2026-10-24 13:30", "Europe/Berlin"))
ORDERS = [
    Order("A", "4711", pieces=240, per_load=120, due=3600),
    Order("B", 'Rush, "now"', count=2, priority=1, release=900, soaks={"T2": (400, 440), "T1": (None, 150)}),
    Order("B", "By midnight", due=37_800),
    Order("A", "Wet", at="T2", soaked=120),
]


@pytest.mark.parametrize("lists", [IN_SECONDS, ON_THE_CLOCK])
@pytest.mark.parametrize("write", [OrderLists.as_csv, OrderLists.as_json])
def test_a_saved_list_reads_as_the_same_orders(write, lists):
    assert lists.read(Upload("orders", write(lists, ORDERS))) == ORDERS


@pytest.mark.parametrize(
    "order",
    [
        *ORDERS,
        Order("A", due=45_000),
        Order("A", due=48_600),
        Order("A", at="T1", soaked=Fraction(1, 3)),
        Order("A", "Total"),
    ],
)
def test_the_text_of_a_dropped_list_means_what_its_file_does(order):
    text = ON_THE_CLOCK.text_to_edit(Upload("list.json", IN_SECONDS.as_json([order])))
    assert ON_THE_CLOCK.read(Upload("orders", text.encode())) == [order]


def test_a_table_in_text_is_shown_as_it_is_even_if_it_cannot_be_read():
    text = "Größe;x\n1;2\n"
    assert IN_SECONDS.text_to_edit(Upload("list.csv", text.encode("cp1252"))) == text


def test_only_a_list_that_a_start_would_mend_asks_for_one():
    with pytest.raises(InputError, match="fill in Start"):
        IN_SECONDS.read(Upload("orders", ON_THE_CLOCK.as_json(ORDERS)))
    with pytest.raises(InputError) as raised:
        IN_SECONDS.read(Upload("orders", b"part,count\nA,many\n"))
    assert "Start" not in str(raised.value)


def test_a_products_pieces_per_load_survive_an_edit_of_the_line():
    tables = tables_of(replace(LINE, parts=[LINE.parts[0], replace(LINE.parts[1], per_load=80)]))
    tables["recipes"][1][COLUMNS["recipes"].index("min")] = "130"
    first, second = EditedLine(tables).line({}, print).parts
    assert (first.route[1].min, first.per_load, second.per_load) == (130, None, 80)
