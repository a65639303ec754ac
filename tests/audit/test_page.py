"""The committed report in headless Chromium, opened from disk at a phone's and a desk's width."""

import html
import json
import os
import re
import shutil
import subprocess

import pandas as pd
import pytest

from tests.support.committed import ROOT, files_in

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --allow-file-access-from-files
    --virtual-time-budget=60000 --dump-dom""".split()  # noqa: SIM905
# A frame can be narrower than Chromium's least window.
HARNESS = """<iframe src="%s" width="%d" height="800" onload="visit(this)"></iframe><pre></pre>
<script>
async function visit(frame) {
  const page = frame.contentDocument;
  const claims = page.getElementById("gabrick2024-claims");
  const visible = () => [...claims.querySelectorAll("tbody tr")].filter((row) => row.offsetHeight);
  const found = { all: visible().length };
  page.querySelector("[href='#gabrick2024-claims'][data-show=contradicted]").click();
  found.contradicted = visible().map((row) => row.id);
  claims.querySelector("select").value = "";
  claims.querySelector("input").value = "BASIN-FRACTION-0.18";
  claims.querySelector("input").dispatchEvent(new Event("input", { bubbles: true }));
  found.searched = visible().map((row) => row.id);
  await Promise.all([...page.images].map((image) => new Promise((done) => {
    image.onload = image.onerror = done;
    image.loading = "eager";
    if (image.complete) done();
  })));
  found.images = [...page.images].filter((image) => image.naturalWidth).length;
  found.overflow = page.documentElement.scrollWidth - page.documentElement.clientWidth;
  found.links = [...page.querySelectorAll("[src], [href]")].map((e) => e.src || e.href);
  document.querySelector("pre").textContent = JSON.stringify(found);
}
</script>"""


@pytest.mark.skipif(CHROMIUM is None and "CI" not in os.environ, reason="needs chromium on PATH")
@pytest.mark.parametrize("width", [360, 1280])
def test_the_page_works_offline(width, tmp_path):
    harness = tmp_path / "harness.html"
    harness.write_text(HARNESS % ((ROOT / "figures" / "index.html").as_uri(), width), "utf-8")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [CHROMIUM, *FLAGS, *as_root, f"--user-data-dir={tmp_path}/profile", harness.as_uri()]
    dom = subprocess.run(
        command, capture_output=True, encoding="utf-8", timeout=120, check=True
    ).stdout
    found = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dom, re.S)[1]))

    claims = pd.read_csv(ROOT / "data" / "claims.csv").query("id.str.startswith('gabrick2024/')")
    assert found["all"] == len(claims)
    assert found["contradicted"] == claims.query("verdict == 'contradicted'")["id"].tolist()
    assert found["searched"] == ["gabrick2024/basin-fraction-0.18"]
    assert found["images"] == len(files_in("figures/*/*.png"))
    assert found["overflow"] == 0
    tracked = {
        file.as_uri()
        for top in ("figures", "data", "reproductions")
        for file in (ROOT / top).rglob("*")
    }
    for link in found["links"]:
        assert link.partition("#")[0] in tracked or link.startswith(("https://doi.org/", "data:"))
