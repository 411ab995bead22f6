"""From a move of the speed slider to the new picture, in headless Chromium. It needs the test extra."""

import shutil
from statistics import median
from threading import Thread

from playwright.sync_api import sync_playwright

from hoistsim.workbench.server import Workbench

# The second frame after the answer is the first that is sure to have been painted.
MOVE_THE_SLIDER = """async (speed) => {
    const [slider, began] = [document.getElementById("hoist-speed"), performance.now()];
    slider.value = speed;
    slider.dispatchEvent(new Event("input"));
    do await new Promise(requestAnimationFrame); while (document.body.ariaBusy === "true");
    await new Promise(requestAnimationFrame);
    return performance.now() - began;
}"""


def main() -> None:
    with Workbench(None, 0) as workbench, sync_playwright() as playwright:
        Thread(target=workbench.serve, daemon=True).start()
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(workbench.address)
        page.wait_for_selector("body[aria-busy=false]")
        print("| line | median (ms) | slowest (ms) |\n| --- | ---: | ---: |")
        for name in ("three-tanks", "phillips-unger"):
            with page.expect_response("**/search"):
                page.click(f"[data-scenario={name}]")
            page.wait_for_selector("body[aria-busy=false]")
            times = [page.evaluate(MOVE_THE_SLIDER, speed) for speed in range(55, 205, 5)]
            print(f"| {name} | {median(times):.0f} | {max(times):.0f} |")
        workbench.shut_down()


if __name__ == "__main__":
    main()
