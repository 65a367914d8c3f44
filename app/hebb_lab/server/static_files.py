"""Sends a new visitor only the scripts that the page needs, compressed, and only once."""

import gzip
import re
from functools import lru_cache
from pathlib import Path

import panel as pn
from bokeh.settings import settings
from tornado.web import StaticFileHandler

# Scripts that Panel would load and the page does without, and what stands in for each. Bokeh's
# widgets must stay, because Panel's own script is built on them.
_STAND_INS = {
    "bokeh-gl": "",
    # Panel 1.9 imports the tables, for its Tabulator alone. An empty module satisfies it.
    "bokeh-tables": 'Bokeh.register_plugin({none() {}}, "none", {"models/widgets/tables": "none"})',
    # This gives import maps to old browsers, but our scripts use none.
    "es-module-shims": "importShim = Object.assign((url) => import(url), {addImportMap() {}})",
}


def lean(script_tags: str) -> str:
    for name, stand_in in _STAND_INS.items():
        tag = rf"<script [^>]*/{name}[.-][^>]*></script>"
        script_tags = re.sub(tag, stand_in and f"<script>{stand_in}</script>", script_tags)
    return script_tags


class Compressing(StaticFileHandler):
    """A mixin for Bokeh's handlers of static files, which compresses each file once.

    Tornado's own compression would work through each file again for every visitor.
    """

    async def get(self, path: str, include_body: bool = True) -> None:
        is_wanted = re.search(r"\bgzip\b(?!; ?q=0(\.0*)?(,|$))", self._header("Accept-Encoding"))
        is_whole = include_body and not self._header("Range")
        if not (is_wanted and is_whole and path.endswith((".js", ".css"))):
            return await super().get(path, include_body)
        self.path = self.parse_url_path(path)
        found = self.get_absolute_path(self.root, self.path)
        self.absolute_path = self.validate_absolute_path(self.root, found)
        if self.absolute_path is None:
            return
        self.modified = self.get_modified_time()
        self.set_headers()
        self.set_header("Vary", "Accept-Encoding")
        if self.should_return_304():
            self.set_status(304)
        else:
            self.set_header("Content-Encoding", "gzip")
            self.write(_compressed(Path(self.absolute_path)))

    def _header(self, name: str) -> str:
        return self.request.headers.get(name, "")


def compress_ahead() -> None:
    """Compresses the large scripts now, so that the first visitor does not wait for that."""
    bokeh, panel = Path(settings.bokehjs_path(), "js"), Path(pn.__file__).parent / "dist"
    for path in (bokeh / "bokeh.min.js", bokeh / "bokeh-widgets.min.js", panel / "panel.min.js"):
        if path.is_file():
            _compressed(path)


def _compressed(path: Path) -> bytes:
    return _compress(path.resolve(), path.stat().st_mtime_ns)


@lru_cache(maxsize=32)
def _compress(path: Path, modified: int) -> bytes:
    return gzip.compress(path.read_bytes(), mtime=0)
