"""What only a real process shows: its imports, its pipes, its signals and its encoding."""

import os
import signal
import subprocess
import sys
from importlib.metadata import version

import pytest

HEBB_LAB = (sys.executable, "-m", "hebb_lab.cli")
ENDLESS = (*HEBB_LAB, "run", "--json", "--runs", "10000", "--samples", "500", "--backend", "numpy")
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
posix = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals and pipes")


def test_a_run_imports_no_plotting_or_table_library():
    program = (
        "import sys; from hebb_lab.cli import main; "
        "main(['run', '--samples=10', '--data=digits', '--backend=numpy']); "
        "print(sys.modules.keys() & {'panel', 'bokeh', 'holoviews', 'pandas', 'numba', 'tornado'})"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).splitlines()[-1] == b"set()"


def test_the_version_is_the_distributions():
    said = subprocess.check_output([*HEBB_LAB, "--version"], text=True)
    assert said == f"hebb-lab {version('hebb-lab')}\n"


@pytest.mark.parametrize("arguments", ["run --gamma 0.5 --samples 10", "run --help"])
@pytest.mark.slow
def test_an_ascii_terminal_gets_greek_letters_spelt_out(arguments):
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    said = subprocess.check_output([*HEBB_LAB, *arguments.split()], env=environment)
    assert b"gamma = 0.5" in said or b"Like gamma" in said
    assert b"\\" not in said


@posix
@pytest.mark.slow
def test_a_closed_pipe_ends_the_command_quietly():
    with subprocess.Popen(ENDLESS, **PIPES) as process:
        assert process.stdout.readline().startswith(b"{")
        process.stdout.close()
        assert (process.stderr.read(), process.wait(60)) == (b"", 141)


@posix
@pytest.mark.slow
def test_ctrl_c_ends_the_command_quietly():
    def listen():
        """A test run in the background inherits a deaf ear to Ctrl-C."""
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(ENDLESS, **PIPES, preexec_fn=listen) as process:
        assert process.stdout.readline().startswith(b"{")
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=60)[1], process.returncode) == (b"", 130)
