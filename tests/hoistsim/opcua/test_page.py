from fractions import Fraction

import hoistsim
from hoistsim.live.floor import Whereabouts
from hoistsim.opcua.page import page_served
from hoistsim.opcua.plc import Plc
from hoistsim.opcua.sight import Sight
from hoistsim.opcua.snapshot import snapshot_of


def test_the_page_draws_the_loads_and_says_when_it_is_out_of_date(browser):
    line = hoistsim.load_line("u-line")
    part = line.parts[0]
    order = hoistsim.Order(part.name)
    loads = [
        (Whereabouts("<b>wet", part.name, 2, part.route[2].at[0], None, Fraction(0)), order),
        (Whereabouts("hanging", part.name, 1, part.route[1].at[0], 1, Fraction(0)), order),
    ]
    snapshot = snapshot_of(line, Plc(line, 1.0, None, []).first_values())
    page = browser.new_page()
    with page_served(line, 0, False, lambda: Sight(snapshot, True, 5.0, loads)) as address:
        page.goto(address)
        drawn = page.evaluate("['.part', '.hoist .part'].map((own) => document.querySelectorAll(own).length)")
        assert drawn == [2, 1]
        assert "<b>wet" in page.inner_text("#sight")
    page.wait_for_selector("#stale")
    page.close()
