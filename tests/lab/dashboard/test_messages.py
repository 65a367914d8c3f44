"""What a dashboard sends is what messages.d.ts says, and it needs no host to send it."""

import re
import subprocess
import sys
from dataclasses import fields

import pytest

from hebb_lab.dashboard.actions import Action
from hebb_lab.locations import ASSETS
from tests.lab.headless import Headless

TYPES = (ASSETS / "scripts" / "connection" / "messages.d.ts").read_text(encoding="utf-8")


def declared(interface):
    """Each field, and whether it may be left out."""
    body = re.search(rf"interface {interface} \{{\n(.*?)\n\}}", TYPES, re.S)[1]
    return {name: bool(mark) for name, mark in re.findall(r"^  (\w+)(\??):", body, re.M)}


def test_every_field_that_is_sent_is_declared_and_every_required_one_is_sent():
    page = Headless("samples=50&data=file")
    page.do("download", "py").do("budget", index=1).do("set", "x", setting="gamma")
    live = dict(page.state)
    news = page.do("view", "figures").state
    assert news.keys() | {"number"} == declared("News").keys()
    for interface, sent in {
        "Controls": live["controls"],
        "Layout": live["layout"],
        "Swaps": live["layout"]["swaps"],
        "Card": live["cards"][0],
        "Cue": live["cue"],
        "Refusal": live["refused"],
    }.items():
        known = declared(interface)
        assert {name for name in known if not known[name]} <= sent.keys() <= known.keys(), interface
    assert {field.name for field in fields(Action)} == declared("Action").keys()


@pytest.mark.slow
def test_a_dashboard_runs_without_panel_or_tornado():
    program = (
        "import sys; from hebb_lab.dashboard.headless import Headless; "
        "print('scene' in Headless('samples=5').do('view', 'sample').state, "
        "{'panel', 'tornado'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).strip() == b"True set()"
