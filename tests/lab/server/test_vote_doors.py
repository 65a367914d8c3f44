"""Who the vote's routes let in, asked of the handlers themselves with no server running."""

from unittest.mock import Mock

import pytest
from tornado.httputil import HTTPHeaders, HTTPServerRequest, RequestStartLine
from tornado.web import Application

from hebb_lab.server.vote.phones import RoomNews


def handler_for(host):
    application = Application()
    application.websocket_origins = {"lab.example:5006"}
    headers = HTTPHeaders({"Host": host})
    line = RequestStartLine("GET", "/vote/ABCD/news", "HTTP/1.1")
    request = HTTPServerRequest(start_line=line, headers=headers, connection=Mock())
    return RoomNews(application, request)


@pytest.mark.parametrize("host", ["127.0.0.1:5006", "[::1]:5006", "lab.example:5006"])
def test_a_phone_may_use_a_number_or_a_listed_name(host):
    assert handler_for(host).unlisted_host() is None


def test_a_name_that_is_not_listed_is_named():
    assert "other.example" in handler_for("other.example:5006").unlisted_host()
