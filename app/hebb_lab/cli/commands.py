"""The subcommands. Panel, Bokeh and pandas are imported only by the work that needs them."""

import argparse
from collections.abc import Sequence
from typing import Any

from hebb_lab.cli import answers, export, figures, run, serve, site
from hebb_lab.cli.parser import Parser

COMMANDS = {
    "serve": serve,
    "run": run,
    "figures": figures,
    "export": export,
    "site": site,
    "answers": answers,
}


class _Version(argparse.Action):
    """Looks the version up only when asked, since that takes a tenth of a command's start."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"hebb-lab {version('hebb-lab')}")
        parser.exit()


def dispatch(arguments: Sequence[str]) -> None:
    parser = Parser(
        prog="hebb-lab", description="Watch Hebbian/anti-Hebbian networks learn PCA and whitening."
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    choices = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND")
    for name, module in COMMANDS.items():
        module.declare(choices.add_parser(name, help=module.SUMMARY, description=module.SUMMARY))
    given, rest = parser.parse_known_args(arguments)
    if given.command == "serve":
        given.for_panel = rest
    elif rest:
        choices.choices.get(given.command, parser).refuse(rest[0])
    elif given.command is None:
        parser.error(f"choose a command: {', '.join(COMMANDS)}")
    COMMANDS[given.command].execute(given)
