"""What a browser kept from each release still works."""

import json

from tests.compatibility.test_releases import LATER, RELEASES, each_of, unpacked, unpacked_site


@each_of(RELEASES)
def test_the_html_download_plays(release, new_lab, tmp_path):
    (tmp_path / "run.html").write_bytes(unpacked(release, "download.html"))
    lab = new_lab(reduced_motion="reduce")
    lab.page.goto((tmp_path / "run.html").as_uri())
    lab.until("app.querySelector('#clock').textContent.startsWith('300')")
    assert "of 5 neurons active" in lab.headline


@each_of(RELEASES)
def test_the_saved_look_is_kept(release, new_lab, server):
    lab, saved = new_lab(), json.loads((release / "look.json").read_text())
    lab.page.add_init_script(f"Object.assign(localStorage, {json.dumps(saved)})")
    lab.open(server.url)
    assert {"dark", "presenting"} <= set(lab.ask("[...app.classList]"))


@each_of(LATER)
def test_stored_progress_is_kept(release, new_lab, server):
    lab, saved = new_lab(), (release / "progress.json").read_text()
    lab.page.add_init_script(f"Object.assign(localStorage, {saved})")
    lab.open(f"{server.url}?view=lessons")
    assert "1 of 6 steps done, 1 shown" in lab.text("[data-lesson=dropout]")
    lab.click("Continue: Dropout, step 2")
    assert lab.page.get_by_label("Why, in your own words?").input_value() == "γ punishes twins."


@each_of(LATER)
def test_a_site_plays(release, new_lab, tmp_path):
    page = unpacked_site(release, tmp_path) / "index.html"
    assert "4 of 10 neurons active" in new_lab().open(f"{page.as_uri()}?at=10000").headline
