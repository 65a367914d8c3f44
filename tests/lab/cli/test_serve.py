"""`serve` up to the point where it would start. The interfaces here are made up, and never used."""

import os
import re
import socket
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
import segno

from hebb_lab.classroom import joining
from hebb_lab.cli import server
from hebb_lab.cli.listening import Listening
from hebb_lab.cli.server import LabServer

# Addresses that are reserved for documentation.
WIFI, CABLE, CONTAINERS, UNPLUGGED = "192.0.2.7", "192.0.2.9", "198.51.100.1", "203.0.113.1"


@pytest.fixture
def interfaces(monkeypatch):
    """Name: address, whether it is up, and bytes received."""
    table = {
        "lo": ("127.0.0.1", True, 10**12),
        "docker0": (CONTAINERS, True, 10**10),
        "eth0": (CABLE, True, 10),
        "eth1": (UNPLUGGED, False, 0),
        "wlan0": (WIFI, True, 10**9),
    }

    def each(describe):
        return lambda **_: {name: describe(*row) for name, row in table.items()}

    def addresses(address, *_):
        pairs = ((socket.AF_INET6, "fe80::1"), (socket.AF_INET, address))
        return [SimpleNamespace(family=family, address=text) for family, text in pairs]

    monkeypatch.setattr(psutil, "net_if_addrs", each(addresses))
    monkeypatch.setattr(psutil, "net_if_stats", each(lambda *r: SimpleNamespace(isup=r[1])))
    monkeypatch.setattr(
        psutil, "net_io_counters", each(lambda *r: SimpleNamespace(bytes_recv=r[2]))
    )
    return table


@pytest.fixture
def serve(command, interfaces, monkeypatch):
    """Gives the options with which Panel would have been started. No port is opened."""
    started = []
    monkeypatch.setattr(LabServer, "invoke", lambda _, options: started.append(options))
    monkeypatch.setattr(Listening, "free_port", lambda _, port: port)

    def start(*arguments):
        assert command("serve", *arguments).status == 0
        return started.pop()

    return start


def test_by_default_only_this_machine_is_served(serve):
    options = serve("--port", 8000, "--keep-alive", 5)
    assert (options.address, options.port, options.keep_alive) == ("127.0.0.1", 8000, 5)
    assert options.allow_websocket_origin == ["localhost:8000", "127.0.0.1:8000"]
    assert joining.invitation() is None


def test_a_classroom_permits_just_this_machines_addresses_and_offers_the_likeliest(serve):
    options = serve("--classroom", "--prefix", "lab")
    assert options.address == "0.0.0.0"
    hosts = ["localhost", "127.0.0.1", WIFI, CABLE, CONTAINERS]
    assert options.allow_websocket_origin == [f"{host}:5006" for host in hosts]
    invitation = joining.invitation()
    assert invitation.url == f"http://{WIFI}:5006/lab/app"
    assert len(invitation.other_urls) == 2
    assert invitation.svg.startswith("<svg")


def as_a_terminal_shows(text):
    """Rows of squares, with 1 for black. A square in one of the theme's colours is an error."""
    rows = []
    for line in text.splitlines():
        assert line.endswith("\033[0m")
        colours, upper, lower = {}, [], []
        for layer, colour, characters in re.findall(r"\033\[(38|48);5;(\d+)m([^\033]*)", line):
            colours[layer] = {"16": 1, "231": 0}[colour]
            upper += [colours["38" if each in "▀█" else "48"] for each in characters]
            lower += [colours["38" if each in "▄█" else "48"] for each in characters]
        rows += [upper[::2]] if text.isascii() else [upper, lower]
    return rows


@pytest.mark.parametrize("encoding", ["utf-8", "cp437", "cp1252", "ascii"])
def test_the_terminals_qr_code_is_black_on_white_in_any_theme(encoding):
    url = f"http://{WIFI}:5006/app"
    text = joining.Invitation(url, ()).as_text(encoding)
    code = np.pad(segno.make_qr(url, error="m").matrix, 2).tolist()
    assert as_a_terminal_shows(text.encode(encoding).decode(encoding))[: len(code)] == code


def test_several_processes_are_refused_in_one_line_where_there_is_no_fork(
    serve, command, monkeypatch, capsys
):
    monkeypatch.delattr(os, "fork", raising=False)
    for count in (0, 2):
        assert "on Windows start several servers" in command("serve", "--num-procs", count).refusal
    assert serve("--num-procs", 1).num_procs == serve("--classroom").num_procs == 1
    capsys.readouterr()
    LabServer([], classroom=True)._announce()
    assert "On Windows one process serves all" in capsys.readouterr().out


@pytest.mark.skipif(not hasattr(os, "fork"), reason="several processes need fork")
@pytest.mark.parametrize(
    ("cores", "gigabytes", "count"), [(1, 8, 1), (2, 8, 2), (4, 8, 3), (8, 3.8, 3), (64, 256, 8)]
)
def test_a_classroom_uses_its_cores_unless_it_is_told_otherwise(
    serve, monkeypatch, cores, gigabytes, count
):
    monkeypatch.setattr(server, "cores", lambda: cores)
    memory = SimpleNamespace(total=int(gigabytes * 2**30))
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    assert serve("--classroom").num_procs == count
    assert serve().num_procs == serve("--classroom", "--dev").num_procs == 1
    for given in (0, 1, 5):
        assert serve("--classroom", "--num-procs", given).num_procs == given


@pytest.mark.parametrize("name", ["HEBB_LAB_MAX_VISITORS", "HEBB_LAB_MAX_UPLOAD_MB"])
def test_a_limit_that_is_no_number_is_one_line(serve, command, name):
    os.environ[name] = "many"
    assert f"{name} must be a whole number above 0, not 'many'" in command("serve").refusal


def test_a_classroom_can_be_kept_to_one_address_and_given_a_name(serve):
    os.environ["BOKEH_ALLOW_WS_ORIGIN"] = "lab.example:5006"
    options = serve("--classroom", "--address", CABLE)
    assert options.address == CABLE
    assert options.allow_websocket_origin[2:] == [f"{CABLE}:5006", "lab.example:5006"]
    assert "BOKEH_ALLOW_WS_ORIGIN" not in os.environ
    assert joining.invitation().other_urls == ()


def test_a_classroom_refuses_a_wildcard_and_a_machine_without_a_network(serve, command, interfaces):
    assert "wildcard" in command("serve", "--classroom", "--allow-websocket-origin", "*").refusal
    os.environ["BOKEH_ALLOW_WS_ORIGIN"] = "*"
    assert "wildcard" in command("serve", "--classroom").refusal
    interfaces.clear()
    assert "no network" in command("serve", "--classroom").refusal


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--class",), "did you mean --classroom?"),
        (("--prot", 80), "did you mean --port?"),
        (("--port", "x"), "--port"),
        (("other.py",), "'other.py'"),
        (("--basic-auth", ""), "not empty"),
        (("--lessons", "nowhere"), "'nowhere' is not a folder"),
    ],
)
def test_a_bad_option_is_one_line(serve, command, arguments, cause):
    assert cause in command("serve", *arguments).refusal


def test_a_busy_or_impossible_port_is_one_line(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port} is in use" in command("serve", "--port", port).refusal
    assert "0 to 65535" in command("serve", "--port", 70_000).refusal


def test_lessons_are_checked_before_serving(serve, command):
    from hebb_lab.locations import ASSETS

    Path("mine").mkdir()
    lesson = Path("mine/extra.toml")
    lesson.write_text("title = ")
    assert "extra.toml" in command("serve", "--lessons", "mine").refusal
    lesson.write_bytes(min((ASSETS / "lessons").glob("*.toml")).read_bytes())
    serve("--lessons", "mine")
    assert os.environ["HEBB_LAB_LESSONS"] == str(Path("mine").resolve())
