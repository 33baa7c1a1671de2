import os
import shutil
import tempfile

import pytest
from hypothesis import settings

import termhub
from support import official_sources, serving

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    """Keep the tests out of the user's own folders. Parallel workers inherit the setting."""
    if not hasattr(config, "workerinput"):
        folder = tempfile.mkdtemp(prefix="termhub-tests-")
        os.environ["TERMHUB_CACHE"] = folder + "/cache"
        os.environ["TERMHUB_DATA"] = folder + "/data"
        config.add_cleanup(lambda: shutil.rmtree(folder))


@pytest.fixture(scope="session")
def hub():
    with termhub.open() as hub:
        yield hub


@pytest.fixture(scope="session")
def official_hub():
    with termhub.open(*official_sources()) as hub:
        yield hub


@pytest.fixture(scope="session")
def server():
    with serving() as server:
        yield server


@pytest.fixture(scope="session")
def official_server():
    with serving(*official_sources()) as server:
        yield server
