"""The Download menu, and the exported file with no server and no network."""

import runpy

import numpy as np
import pandas as pd
import pytest

from hebb_core import simulate
from hebb_lab.cli import main
from hebb_lab.dashboard.downloads import MENU
from tests.browser.driver import PHONE


def download(lab, kind, folder):
    lab.click("Download")
    with lab.page.expect_download() as started:
        lab.click(MENU[kind])
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def open_offline(new_lab, path, **options):
    lab = new_lab(offline=True, **options)
    lab.page.goto(path.as_uri())
    lab.until("screen.player.scene && screen.board.shown.every((card) => card.view)")
    return lab


def scrub_to_end(lab):
    lab.page.get_by_role("slider", name="Timeline").fill(str(lab.ask("screen.player.last")))


def board(lab):
    return lab.ask("screen.board.shown.map((card) => [card.name, card.readout.textContent])")


def test_the_four_downloads_hold_the_run_on_screen(visit, new_lab, tmp_path):
    lab = visit("gamma=0.8&samples=3000&changes=2000:k=11&pin.gamma=0&at=3000")
    files = {kind: download(lab, kind, tmp_path) for kind in MENU}

    trace = runpy.run_path(str(files["py"]))["trace"]
    assert (trace.settings.gamma, trace.samples[-1]) == (0.8, 3000)
    assert lab.headline.startswith(f"{trace.active_neurons[-1]} of 11 neurons active")
    curves = pd.read_csv(files["csv"])
    np.testing.assert_allclose(curves.eigenvalue_error_db, trace.eigenvalue_error_db, atol=1e-5)
    np.testing.assert_allclose(np.load(files["npz"])["w_yx"], trace.weights.w_yx, atol=1e-6)

    copy = open_offline(new_lab, files["html"])
    scrub_to_end(copy)
    assert (copy.headline, board(copy)) == (lab.headline, board(lab))
    assert "γ = 0" in copy.text("#pin-label")
    assert copy.page.locator("#marks i").count() == 1


def test_the_file_has_the_plots_of_the_open_tab(visit, new_lab, tmp_path):
    lab = visit("view=data&data=digits&samples=500&at=500")
    copy = open_offline(new_lab, download(lab, "html", tmp_path))
    scrub_to_end(copy)
    assert board(copy) == board(lab)


def test_the_file_of_a_lesson_has_its_step_as_it_was_on_screen(visit, new_lab, tmp_path):
    lab = visit("lesson=oja&step=2&phase=explain&at=5000")
    assert lab.ask("screen.player.scene.warnings")
    copy = open_offline(new_lab, download(lab, "html", tmp_path))
    assert (copy.sample, copy.headline, board(copy)) == (lab.sample, lab.headline, board(lab))
    assert lab.text(".lesson-body > .prose") in copy.text(".lesson")
    assert not copy.page.locator("#warnings").is_visible()

    path = download(lab.click("One sample"), "html", tmp_path)
    assert "you get this run in Live's plots" in lab.text("#notices")
    assert len(board(open_offline(new_lab, path))) == 8


def test_an_exported_file_plays_scrubs_and_changes_its_look(new_lab, tmp_path):
    path = tmp_path / "run.html"
    assert main(["export", "--out", str(path), "--seed", "2", "--backend", "numpy"]) == 0
    lab = open_offline(new_lab, path)
    lab.until("screen.player.playing && screen.player.frame > 3")
    scrub_to_end(lab)
    assert lab.headline.startswith("4 of 10 neurons active")
    shown = lab.ask(
        "screen.board.cards.get('norms').models.filter((model) => model.data)"
        ".flatMap((source) => Object.values(source.data).map((column) => Array.from(column)))"
    )
    norms = simulate(seed=2, backend="numpy").weight_norms[-1]
    assert pytest.approx(norms.tolist(), abs=0.01) in shown
    lab.page.keyboard.press("j")
    assert lab.sample < 10_000

    lab.page.get_by_role("button", name="Settings").click()
    assert lab.page.get_by_role("row", name="seed 2").is_visible()
    lab.page.keyboard.press("Escape")
    for name in ("dark", "presenting"):
        lab.page.locator(f"#{name}").click()
        assert lab.ask("app.classList.contains(argument)", name)
    lab.page.locator("#presenting").click()
    lab.page.set_viewport_size(PHONE)
    assert not lab.overflows_sideways()
