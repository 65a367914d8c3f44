"""Panel's `serve` command, pointed at the app and given safe defaults."""

import os
import secrets
import sys
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

import psutil
from panel.command.serve import Serve
from tornado.process import cpu_count, task_id

from hebb_core.engine.stepping import cores
from hebb_lab.classroom import joining
from hebb_lab.cli.listening import Listening
from hebb_lab.cli.parser import Parser
from hebb_lab.locations import APP
from hebb_lab.sharing import limits

MOST_PROCESSES, MEMORY_EACH = 8, 2**30
"""A class gets at most this many processes, and one for so many bytes of the machine's memory."""
NICENESS = 5


class LabServer(Serve):
    """Making one checks the options, and `start` serves until it is interrupted."""

    def __init__(self, arguments: Sequence[str], classroom: bool) -> None:
        parser = Parser(prog="hebb-lab serve")
        super().__init__(parser=parser)
        # Bokeh's usual chatter would scroll the QR code away.
        parser.set_defaults(log_level="warning", num_procs=None)
        options, unknown = parser.parse_known_args([str(APP), *arguments])
        if unknown := [*unknown, *options.files[1:]]:
            parser.refuse(unknown[0], "--classroom", "--lessons", "--backend")
        self._reloads = options.autoreload or options.dev
        if options.num_procs is None:
            can_fork = hasattr(os, "fork") and not self._reloads
            options.num_procs = _processes_for_a_class() if classroom and can_fork else 1
        if options.num_procs < 0:
            parser.error("--num-procs must be 0, for all cores, or more")
        if options.num_procs != 1 and not hasattr(os, "fork"):
            parser.error("--num-procs needs Linux or macOS; on Windows start several servers")
        self._options, self._classroom = options, classroom
        # Panel would open the address that it listens on, which may be 0.0.0.0.
        self._show, options.show = options.show, False
        self._home = options.unix_socket
        if not options.unix_socket:
            self._listen()
        elif classroom:
            parser.error("--classroom needs a port, not --unix-socket")
        if options.basic_auth is not None or "PANEL_BASIC_AUTH" in os.environ:
            self._prepare_login()

    def start(self) -> None:
        limits.check()  # app_hooks.py checks too, but Bokeh reports that with a traceback
        if not self._reloads:
            # It is imported now, so that the first visitor does not wait for it.
            import_module("hebb_lab.server.session")
        self.invoke(self._options)

    def customize_server(self, server: Any) -> Any:
        """Called in each process, once the port is open."""
        if self._classroom:
            _give_way()
        if not task_id():
            server.io_loop.add_callback(self._announce)
        return super().customize_server(server)

    def _listen(self) -> None:
        options = self._options
        # Bokeh lets this variable replace the whole list, so it is folded into the list.
        preset = os.environ.pop("BOKEH_ALLOW_WS_ORIGIN", "").split(",")
        others = [*(options.allow_websocket_origin or ()), *filter(None, preset)]
        if self._classroom and any("*" in origin for origin in others):
            raise ValueError(
                "--classroom permits no wildcard among the websocket origins: name each host in "
                "--allow-websocket-origin or BOKEH_ALLOW_WS_ORIGIN"
            )
        listening = Listening.choose(options.address, self._classroom)
        options.address, options.port = listening.address, listening.free_port(options.port)
        options.allow_websocket_origin = listening.origins(options.port, others)
        self._home = self._url(listening.home)
        joining.invite([self._url(host) for host in listening.shared] if self._classroom else [])

    def _url(self, host: str) -> str:
        options = self._options
        scheme = "https" if options.ssl_certfile or os.environ.get("BOKEH_SSL_CERTFILE") else "http"
        path = "/".join(filter(None, [(options.prefix or "").strip("/"), APP.name]))
        return f"{scheme}://{host}:{options.port}/{path}"

    def _prepare_login(self) -> None:
        options = self._options
        if options.basic_auth == "":
            raise ValueError("--basic-auth needs a password that is not empty")
        if not (options.cookie_secret or "PANEL_COOKIE_SECRET" in os.environ):
            options.cookie_secret = secrets.token_urlsafe(32)

    def _announce(self) -> None:
        count = self._options.num_procs or cpu_count()
        lines = [f"Hebb Lab is running at {self._home}" + f" in {count} processes" * (count > 1)]
        if invitation := joining.invitation():
            lines += ["", invitation.as_text(sys.stdout.encoding or "ascii")]
            lines += [f"The class joins at {invitation.url}"]
            lines += [f"  or, on another network, {url}" for url in invitation.other_urls]
            if not (self._options.basic_auth or "PANEL_BASIC_AUTH" in os.environ):
                lines += ["Anyone who can reach it can use it. --basic-auth adds a password."]
            if not hasattr(os, "fork"):
                lines += ["On Windows one process serves all. For a hall, start several servers."]
        if invitation and sys.platform == "win32":
            os.system("")  # makes Windows' older console obey the QR code's colours
        print(*lines, "Ctrl-C stops it.", sep="\n", flush=True)
        if self._show:
            webbrowser.open(self._home)


def _processes_for_a_class() -> int:
    """One for each core, but of three or more one is left to the lecturer's browser."""
    wanted = cores() - (cores() > 2)
    return max(1, min(wanted, psutil.virtual_memory().total // MEMORY_EACH, MOST_PROCESSES))


def _give_way() -> None:
    """Whenever the lecturer's browser wants a core that the class is using, it gets most of it."""
    process = psutil.Process()
    with suppress(psutil.AccessDenied):  # it was started with a still lower priority
        process.nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", max(process.nice(), NICENESS)))
