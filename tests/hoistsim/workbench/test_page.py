"""The workbench's paths in a real browser. Any console error or outside request fails the test."""

import json

import pytest

import hoistsim
from hoistsim.workbench.tables import COLUMNS
from tests.support.samples import DATA, SCHEDULE_1976, sample
from tests.support.timed import log_with_cut_loads

expect = pytest.importorskip("playwright.sync_api").expect
# The first search may have to be compiled.
expect.set_options(timeout=90_000)


@pytest.fixture
def page(browser, workbench):
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    page, trouble = context.new_page(), []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("request", lambda request: workbench.address in request.url or trouble.append(request.url))
    page.goto(workbench.address)
    shows(page, "324 s")
    yield page
    context.close()
    assert not trouble


def shows(page, text):
    expect(page.locator("#summary")).to_contain_text(text)


def cell(page, table, row, column):
    return page.locator(f'#{table}-grid [data-row="{row}"][data-column="{column}"]')


def paste(field, text):
    field.evaluate(
        """(field, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            const options = { clipboardData, bubbles: true, cancelable: true };
            field.dispatchEvent(new ClipboardEvent("paste", options));
        }""",
        text,
    )


def upload(page, field, name, text):
    page.set_input_files(field, {"name": name, "mimeType": "text/plain", "buffer": text.encode()})


def test_a_sheet_is_shown_with_its_columns_and_they_can_be_corrected(page):
    upload(page, "#line-file", "line.csv", "Tank,Position,Lo,Hi\nLoad,0,,\n<b>Acid</b>,1,2,3\nUnload,2,,\n")
    expect(page.locator("#sheet-errors")).not_to_be_empty()
    expect(page.locator("#sheet-cells")).to_contain_text("<b>Acid</b>")
    for column, meaning in zip("ABCD", ("station", "position", "min", "max"), strict=True):
        with page.expect_response("**/open"):
            page.get_by_label(f"Meaning of column {column}").select_option(meaning)
    for speed in ("loaded_speed", "empty_speed"):
        page.fill(f"[data-hoist={speed}]", "1")
        page.keyboard.press("Tab")
    shows(page, "2 s of waiting")
    for column in "DC":
        with page.expect_response("**/open"):
            page.get_by_label(f"Unit of column {column}").select_option("min")
    shows(page, "<b>Acid</b> sets the pace: 120 s of soak")
    assert page.locator("#result b").count() == 0


def test_edits_are_pasted_marked_undone_and_kept_over_a_reload(page):
    page.click("#recipes-tab")
    paste(cell(page, "recipes", 1, 2), "120\t200\r\n270,5\t300\r\n")
    shows(page, "668.5 s")
    cell(page, "recipes", 2, 3).fill("soon")
    expect(cell(page, "recipes", 2, 3)).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#status")).to_contain_text("Out of date")
    shows(page, "668.5 s")
    page.keyboard.press("Control+z")
    expect(page.locator("#errors")).to_be_empty()
    page.reload()
    shows(page, "668.5 s")
    expect(cell(page, "recipes", 2, 2)).to_have_value("270,5")


def test_the_sliders_solve_again_and_a_pinned_result_is_compared(page):
    page.click("#pin")
    page.locator("#hoist-speed").fill("200")
    shows(page, "624 s")
    expect(page.locator("#pinned")).to_contain_text("3.8 % more parts per hour")
    page.focus("#margin")
    page.keyboard.press("ArrowRight")
    shows(page, f"{float(hoistsim.solve(sample('three-tanks').at_speed(2), margin=0.5).cycle_time):g} s")
    page.fill("#parts", "4")
    shows(page, "for 4 parts")
    page.fill("#hoists", "2")
    expect(page.locator("#line .hoist")).to_have_count(2)
    assert page.locator("#occupancy [data-serial]").count() and page.locator("#time-way .move").count()


def test_a_plant_is_shown_while_it_is_searched_and_an_edit_cancels_the_search(page, workbench):
    page.set_input_files("#line-file", DATA / "plants" / "plant-121.toml")
    expect(page.locator("#status")).to_contain_text("best so far")
    (first,) = workbench._searches._running.values()
    page.locator("#hoist-speed").fill("110")
    expect(page.locator("#result")).not_to_have_class("waiting")
    assert first.is_set()
    page.click("#stop")
    shows(page, "The search was interrupted.")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_schedule_from_elsewhere_or_a_dragged_move_shows_its_violations(page):
    move = page.locator("#occupancy [data-move]").nth(3)
    move.hover()
    box = move.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] - 25, box["y"], steps=3)
    page.mouse.up()
    shows(page, "Not valid")
    expect(page.locator("#violations li").first).to_be_visible()
    page.click("#undo")
    shows(page, "Valid.")
    page.click("[data-scenario=phillips-unger]")
    shows(page, "521 s")
    page.click("#check-tab")
    page.set_input_files("#schedule-file", SCHEDULE_1976)
    expect(page.locator("#violations")).to_contain_text("Held too long")
    page.fill("#cycle-time", "600")
    shows(page, "600 s")


def test_pasted_orders_give_a_plan_and_its_loading_list(page):
    page.click("#orders-tab")
    page.fill("#orders", (DATA / "orders" / "three-tanks-5.csv").read_text().replace(",", "\t"))
    page.click("#make-plan")
    shows(page, "0:32:42")
    expect(page.locator("#loading tbody tr")).to_have_count(5)
    expect(page.locator("#loads .load")).to_have_count(5)
    page.fill("#orders", "part\nC")
    expect(page.locator("#errors")).to_contain_text("row 2: unknown product 'C'")


def test_the_line_the_schedule_and_the_report_are_saved_and_fit_each_other(page, tmp_path):
    page.locator("#hoist-speed").fill("200")
    shows(page, "624 s")
    page.focus("#open-tab")
    page.keyboard.press("ArrowLeft")
    for name in ("line.xlsx", "schedule.json", "schedule.xlsx", "report.html"):
        with page.expect_download() as download:
            page.click(f'[data-save="{name}"]')
        download.value.save_as(tmp_path / name)
    line = hoistsim.load_line(tmp_path / "line.xlsx")
    assert json.loads((tmp_path / "schedule.json").read_text())["cycle_time"] == 624
    assert hoistsim.verify(line, hoistsim.load_schedule(tmp_path / "schedule.xlsx")).valid
    assert "the best possible" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_two_rows_and_the_rules_of_a_step_are_edited_and_saved_at_another_speed(page, tmp_path):
    rows = "Station,X,Y,Min,Max\nLoad,0,0,,\nClean,2,0,100,120\nRinse,2,6,30,60\nUnload,0,6,,\n"
    upload(page, "#line-file", "rows.csv", rows)
    expect(page.get_by_label("Meaning of column C")).to_be_visible()
    for key, value in {
        "loaded_speed": 0.5,
        "empty_speed": 0.5,
        "cross_speed": 0.5,
        "lift": 5,
        "lower": 5,
    }.items():
        page.fill(f"[data-hoist={key}]", str(value))
        with page.expect_response("**/open"):
            page.keyboard.press("Tab")
    shows(page, "148 s")
    for table, key, text in (
        ("stations", "wet", "4"),
        ("recipes", "nominal", "45"),
        ("recipes", "keep_hoist", "yes"),
    ):
        page.click(f"#{table}-tab")
        cell(page, table, 2, COLUMNS[table].index(key)).fill(text)
    page.locator("#hoist-speed").fill("200")
    expect(page.locator("body")).not_to_have_attribute("aria-busy", "true")
    line = hoistsim.load_line(saved(page, "line.xlsx", tmp_path))
    step, rinse = line.parts[0].route[2], line.stations[2]
    assert (step.nominal, step.keep_hoist, rinse.y, rinse.wet, line.hoist.cross_speed) == (45, True, 6, 4, 1)


def test_the_steps_for_the_plc_can_be_saved(page, tmp_path):
    table = json.loads(saved(page, "steps.json", tmp_path).read_text())
    assert sum(step["end"] - step["start"] for step in table["steps"]) == table["cycle_time"] == 648
    assert saved(page, "steps.csv", tmp_path).read_text(encoding="utf-8-sig").startswith("hoist,action,")


def saved(page, name, folder):
    page.click("#save-tab")
    with page.expect_download() as download:
        page.click(f'[data-save="{name}"]')
    download.value.save_as(folder / name)
    return folder / name


def drop(page, target, name, text):
    transfer = page.evaluate_handle(
        """([name, text]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], name));
            return transfer;
        }""",
        [name, text],
    )
    page.dispatch_event(target, "drop", {"dataTransfer": transfer})


def test_a_dropped_list_on_the_clock_survives_an_edit_a_reload_and_saving(page, tmp_path):
    own = {"load": "Own", "part": "B", "priority": 1, "soaks": {"T2": {"min": 400, "max": 440}}}
    orders = [{"load": "Bulk", "part": "A", "pieces": 240, "per_load": 120, "due": "2026-03-03 07:00"}, own]
    page.click("#orders-tab")
    drop(page, "#orders", "monday.json", json.dumps({"orders": orders}))
    expect(page.locator("#errors")).to_contain_text("Under Orders, fill in Start")
    page.fill("#timezone", "Europe/Berlin")
    page.fill("#plan-start", "2026-03-02 13:45")
    page.fill("#staffed", "06:00..10:00; 10:00..14:00")
    expect(page.locator("#loading")).to_contain_text("2026-03-03 06:00:00")
    page.fill("#orders", page.input_value("#orders").replace("240", "360"))
    page.reload()
    expect(page.locator("#loading tbody tr")).to_have_count(4)
    expect(page.locator("#loading tbody tr").first).to_contain_text("13:45:00")
    expect(page.locator("body")).not_to_have_attribute("aria-busy", "true")
    plan = hoistsim.load_schedule(saved(page, "schedule.json", tmp_path))
    assert (plan.clock, plan.timezone) == ("2026-03-02 13:45:00", "Europe/Berlin") and plan.staffed
    assert hoistsim.verify(sample("three-tanks"), plan).valid
    kept = hoistsim.load_orders(
        saved(page, "orders.json", tmp_path), start=plan.clock, timezone=plan.timezone
    )
    assert kept == [hoistsim.Order("A", "Bulk", pieces=360, per_load=120, due=62_100), hoistsim.Order(**own)]


def test_a_log_is_still_judged_as_one_after_a_reload(page):
    page.click("#check-tab")
    upload(page, "#schedule-file", "log.json", json.dumps(log_with_cut_loads().plan.to_dict()))
    shows(page, "2 cut off")
    page.reload()
    shows(page, "2 cut off")
    expect(page.locator("#log")).to_contain_text("06:03:27")
    page.click("#check-tab")
    page.fill("#resolution", "0")
    shows(page, "Not valid")
