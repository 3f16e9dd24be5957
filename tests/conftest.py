import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def public_data():
    """The folder of public instance files, which the repository does not carry."""
    folder = os.environ.get("NIFSP_TEST_DATA")
    if not folder:
        pytest.skip("NIFSP_TEST_DATA does not name a folder of public instance files")
    return Path(folder).resolve()
