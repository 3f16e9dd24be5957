import os
import signal
from pathlib import Path

import pytest


@pytest.fixture(scope="session", autouse=True)
def signals_as_in_a_terminal():
    """A shell starts a background job with SIGINT ignored, and nohup with SIGHUP. Children inherit that."""
    for number, handler in ((signal.SIGINT, signal.default_int_handler), (signal.SIGHUP, lambda *_: None)):
        if signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, handler)


@pytest.fixture(scope="session", autouse=True)
def no_installed_instances(tmp_path_factory):
    """Whatever sets the user has fetched, the tests see none."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NIFSP_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def public_data():
    """The folder of public instance files, which the repository does not carry."""
    folder = os.environ.get("NIFSP_TEST_DATA")
    if not folder:
        pytest.skip("NIFSP_TEST_DATA does not name a folder of public instance files")
    return Path(folder).resolve()
