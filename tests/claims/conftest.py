import pytest

from reproductions.audit import Run


@pytest.fixture(scope="session")
def run():
    return Run()
