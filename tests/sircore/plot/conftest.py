import io

import pytest
from matplotlib.figure import Figure


@pytest.fixture
def ax():
    """Axes that must still be fit to draw after the test, which is when bad text fails."""
    figure = Figure()
    yield figure.subplots()
    figure.savefig(io.BytesIO(), format="raw", dpi=20)
