from threading import Thread

import pytest

from hoistsim.workbench.server import Workbench


@pytest.fixture(scope="module")
def workbench():
    with Workbench(None, 0) as served:
        Thread(target=served.serve, daemon=True).start()
        yield served
        served.shut_down()
