"""The committed report in headless Chromium, opened from disk at a phone's and a desk's width."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from tests.support.committed import ROOT, files_in

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --allow-file-access-from-files
    --virtual-time-budget=600000 --dump-dom""".split()  # noqa: SIM905
# A frame can be narrower than Chromium's least window.
HARNESS = """<iframe height="800"></iframe><pre></pre><script>%s
visit("%s").catch((error) => ({ error: error.stack })).then((found) => {
  document.querySelector("pre").textContent = JSON.stringify(found);
});
</script>"""

pytestmark = [
    pytest.mark.skipif(CHROMIUM is None and "CI" not in os.environ, reason="needs chromium"),
    pytest.mark.xdist_group("chromium"),
]
each_width = pytest.mark.parametrize("width", ["390", "1280"])


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    """What visit_report.js finds."""
    folder = tmp_path_factory.mktemp("chromium")
    script = Path(__file__).with_name("visit_report.js").read_text("utf-8")
    harness = folder / "harness.html"
    harness.write_text(HARNESS % (script, (ROOT / "figures").as_uri()), "utf-8")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [CHROMIUM, *FLAGS, *as_root, f"--user-data-dir={folder}/profile", harness.as_uri()]
    dom = subprocess.run(
        command, capture_output=True, encoding="utf-8", timeout=300, check=True
    ).stdout
    result = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dom, re.S)[1]))
    assert "error" not in result, result["error"]
    return result


def test_every_link_leads_somewhere_offline(found):
    assert found["broken"] == []
    assert all(link.startswith("https://doi.org/") for link in found["outside"])
    assert set(found["pages"]) == {file.as_uri() for file in files_in("figures/**/*.html")}
    assert set(found["images"]) == {file.as_uri() for file in files_in("figures/*/*.png")}


def test_no_page_is_wider_than_the_screen_and_its_navigation_stays_in_view(found):
    assert found["tooWide"] == []
    assert found["withoutNavigation"] == []


@each_width
def test_the_claims_can_be_filtered(found, width):
    claims = pd.read_csv(ROOT / "data" / "claims.csv").query("id.str.startswith('gabrick2024/')")
    filters = found["atWidth"][width]["filters"]
    assert filters["all"] == claims["id"].tolist()
    assert filters["contradicted"] == claims.query("verdict == 'contradicted'")["id"].tolist()
    assert filters["near"] == claims.query("miss == 'near'")["id"].tolist()
    assert filters["searched"] == ["gabrick2024/basin-fraction-0.18"]
    assert filters["linkedClaimIsInView"]


@each_width
def test_a_link_into_the_single_page_leads_on_to_its_item(found, width):
    assert found["atWidth"][width]["oldLinks"] == [
        ["li2010.html", "li2010/period-4"],
        ["gabrick2024.html", "gabrick2024/fig05"],
        ["steklain2021.html", "steklain2021-claims"],
        ["index.html", "li2010"],
    ]
