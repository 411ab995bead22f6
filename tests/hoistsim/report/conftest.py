import pytest

import hoistsim


@pytest.fixture
def show(browser, tmp_path):
    """Opens a replay's report, and fails the test on any console error or network request."""
    page, trouble = browser.new_page(viewport={"width": 1280, "height": 900}), []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on(
        "request",
        lambda request: (
            request.url.endswith("/report.html")
            or request.url.startswith("data:")
            or trouble.append(request.url)
        ),
    )

    def open_report(replay, **more):
        hoistsim.write_report(replay, tmp_path / "report.html", **more)
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield open_report
    page.close()
    assert trouble == []
