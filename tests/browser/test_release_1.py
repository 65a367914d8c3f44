"""What a browser kept from the first release still works."""

import json

from tests.compatibility.test_release_1 import STORED, unpacked


def test_the_html_download_plays(new_lab, tmp_path):
    (tmp_path / "run.html").write_bytes(unpacked("download.html"))
    lab = new_lab(reduced_motion="reduce")
    lab.page.goto((tmp_path / "run.html").as_uri())
    lab.until("app.querySelector('#clock').textContent.startsWith('300')")
    assert "of 5 neurons active" in lab.headline


def test_the_saved_look_is_kept(new_lab, server):
    lab, saved = new_lab(), json.loads((STORED / "look.json").read_text())
    lab.page.add_init_script(f"Object.assign(localStorage, {json.dumps(saved)})")
    lab.open(server.url)
    assert {"dark", "presenting"} <= set(lab.ask("[...app.classList]"))
