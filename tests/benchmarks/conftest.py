import pytest


@pytest.fixture(scope="module")
def show(request):
    if not request.config.getoption("benchmark_enable"):
        pytest.skip("timed by `make bench`")
    terminal = request.config.pluginmanager.get_plugin("terminalreporter")
    capture = request.config.pluginmanager.get_plugin("capturemanager")

    def line(text):
        with capture.global_and_fixture_disabled():
            terminal.write_line(text)

    return line
