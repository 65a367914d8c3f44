"""Finds the address at which phones can reach this server, for a room's QR code."""

from collections.abc import Callable
from dataclasses import dataclass
from ipaddress import ip_address
from urllib.parse import urlsplit, urlunsplit

import psutil

from hebb_lab.classroom.addresses import own_addresses
from hebb_lab.classroom.joining import Invitation

_EVERYWHERE = ("0.0.0.0", "::")


@dataclass(frozen=True)
class Reach:
    """The `url` at which phones vote, and its QR code.

    It is `local` if only this machine can open it. `unlisted` is its host, if phones can vote
    there but the app itself would refuse them.
    """

    url: str
    svg: str
    local: bool
    unlisted: str


def reach_of(page: str, port: int, is_listed: Callable[[str], bool]) -> Reach:
    """`page` is the room's URL as the lecturer's browser has it, and `port` the server's own.

    If the lecturer came by a name that others can use, as through a proxy, phones use it too.
    """
    url, unlisted = page, ""
    if _is_local(page) and (hosts := [f"{host}:{port}" for host in _network_addresses(port)]):
        host = next(filter(is_listed, hosts), hosts[0])
        url = urlunsplit(urlsplit(page)._replace(netloc=host))
        unlisted = "" if is_listed(host) else host
    return Reach(url, Invitation(url, ()).svg, _is_local(url), unlisted)


def _is_local(url: str) -> bool:
    """Whether the URL means another machine on each machine that opens it."""
    name = urlsplit(url).hostname or ""
    try:
        address = ip_address(name)
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")
    return address.is_loopback or address.is_unspecified


def _network_addresses(port: int) -> list[str]:
    """The addresses other than loopback on which this process has `port` open, likeliest first."""
    bound = {
        each.laddr.ip
        for each in psutil.Process().net_connections("tcp")
        if each.status == psutil.CONN_LISTEN and each.laddr.port == port
    }
    return [host for host in own_addresses() if host in bound or bound.intersection(_EVERYWHERE)]
