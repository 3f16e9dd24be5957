import gc
import os
import signal
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import pytest

# No test has a matrix large enough for BLAS's threads, which spin in every process that a test starts.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000)


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="also run the slowest tests")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--thorough"):
        for item in items:
            if item.get_closest_marker("thorough"):
                item.add_marker(pytest.mark.skip(reason="slow; --thorough runs it"))


@pytest.fixture(scope="module", autouse=True)
def spare_the_collector():
    """Each full collection would walk all that Numba has compiled for the earlier tests."""
    gc.collect()
    gc.freeze()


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


@pytest.fixture(scope="session", autouse=True)
def print_quality():
    """Reports in this process build their figures but get empty images, which take most of a report's time.

    Inside `with print_quality():` they get the real ones. Only there may a test look at an image.
    """
    from analysis.report.renderers import images

    rendered, empty = images.rendered, {"pdf": b"-", "png": b"-"}

    @contextmanager
    def rendering(renderer):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(images, "rendered", renderer)
            yield

    with rendering(lambda page, item: (empty | {"svg": b"-"}, empty)):
        yield lambda: rendering(rendered)


@pytest.fixture(scope="session", autouse=True)
def lasting_workers():
    """A study's workers end with it, and each new one takes a second to load Numba and the kernels.

    So this process's studies share theirs for the runs that have no code of a user's.
    """
    from experiments.running.supervisor import Supervisor

    lasting, perform = Supervisor(), Supervisor.perform

    def shared(own, task, *others):
        is_built_in = "base" in task.contestant.definition and '"sources"' not in task.instance.problem
        return perform(lasting if is_built_in else own, task, *others)

    with mock.patch.object(Supervisor, "perform", shared):
        yield lambda: mock.patch.object(Supervisor, "perform", perform)
    lasting.close()


@pytest.fixture
def fresh_workers(lasting_workers):
    """For a test of what a worker does when it starts."""
    with lasting_workers():
        yield


@pytest.fixture(scope="session")
def public_data():
    """The folder of public instance files, which the repository does not carry."""
    folder = os.environ.get("NIFSP_TEST_DATA")
    if not folder:
        pytest.skip("NIFSP_TEST_DATA does not name a folder of public instance files")
    return Path(folder).resolve()


@pytest.fixture
def searches_on_few_jobs(monkeypatch):
    """`auto` would try every sequence, and leave its beams and trees untested against brute force."""
    from nifsp.algorithms.auto import few_jobs

    monkeypatch.setattr(few_jobs, "MOST_JOBS", 0)
