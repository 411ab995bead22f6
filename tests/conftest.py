import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

# Compiled code checks no index by itself.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
# A search's invalid answer is an error here; users get the best valid one with a note.
os.environ["HOISTSIM_STRICT"] = "1"
os.environ["MPLBACKEND"] = "agg"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    # A busy machine is no fault. Every other check stays on, above all that on discarded cases.
    suppress_health_check=[HealthCheck.too_slow],
    max_examples=int(os.environ.get("HOISTSIM_EXAMPLES", "100")),
)
settings.load_profile("seeded")


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("no Chromium on the PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)
