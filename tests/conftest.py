import os
from pathlib import Path

import pytest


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
