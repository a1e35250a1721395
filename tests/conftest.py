import os
import signal

import pytest
from hypothesis import settings

os.environ["SLOTTING_PROGRESS"] = "0"
# Under nohup or in a background job SIGINT starts out ignored, here and in every child process.
signal.signal(signal.SIGINT, signal.default_int_handler)
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def demo():
    from slotting import read_site

    return read_site("demo")


@pytest.fixture(scope="session")
def three_orders():
    from slotting import read_site

    return read_site("three-orders")
