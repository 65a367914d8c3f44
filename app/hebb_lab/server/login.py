"""The form that --basic-auth shows, and the way from it back to the link that was opened."""

from functools import partial
from types import SimpleNamespace
from typing import Any
from urllib.parse import urlencode

import panel as pn
import panel.auth
from jinja2 import Template

from hebb_lab.locations import ASSETS


class LoginHandler(panel.auth.BasicLoginHandler):
    """Takes the link from the form's own address, where `next` holds it.

    Panel keeps it in a cookie. All tabs share that, and a wrong password overwrites it.
    """

    _login_template: Any

    def get_cookie(self, name: str, default: Any = None) -> Any:
        stored = super().get_cookie(name, default)
        return self.get_query_argument("next", stored) if name == "next_url" else stored

    def get(self) -> None:
        """Tells the form if the browser holds a sign-in that was made under another secret."""
        is_outdated = self.get_cookie("user") and not self.get_signed_cookie("user")
        render = partial(self._login_template.render, is_outdated=is_outdated)
        self._login_template = SimpleNamespace(render=render)
        super().get()

    def post(self) -> None:
        if self._validate(self.get_argument("username", ""), self.get_argument("password", "")):
            super().post()  # which refuses a link to another site
        else:
            link = self.get_cookie("next_url", pn.state.base_url)
            self.redirect("?" + urlencode({"error": "Invalid username or password!", "next": link}))


def install() -> None:
    """Panel's pages fetch pictures from the internet, and its form fails silently in a frame."""
    form = Template((ASSETS / "templates" / "login.html").read_text(encoding="utf-8"))
    panel.auth.BASIC_LOGIN_TEMPLATE = panel.auth.LOGOUT_TEMPLATE = form
    panel.auth.BasicLoginHandler = LoginHandler
