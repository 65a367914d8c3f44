"""Finds the address at which phones can reach this server, for a room's QR code."""

from collections.abc import Sequence
from ipaddress import ip_address
from urllib.parse import urlsplit, urlunsplit

import psutil

from hebb_lab.classroom.addresses import own_addresses

_EVERYWHERE = ("0.0.0.0", "::")


def address_for_phones(page: str, hosts: Sequence[str], port: int) -> str:
    """`page` is the URL in the lecturer's browser, and the server listens on `hosts` at `port`.

    A lecturer who came by a name that others can use, as through a proxy, is followed. If the
    result is still local, only this machine can vote.
    """
    if not is_local(page) or not hosts:
        return page
    parts = urlsplit(page)
    return urlunsplit(parts._replace(netloc=f"{hosts[0]}:{port}"))


def is_local(url: str) -> bool:
    """Whether the URL means another machine on each machine that opens it."""
    name = urlsplit(url).hostname or ""
    try:
        address = ip_address(name)
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")
    return address.is_loopback or address.is_unspecified


def network_hosts(port: int) -> list[str]:
    """The addresses other than loopback on which this process has `port` open, likeliest first."""
    bound = {
        each.laddr.ip
        for each in psutil.Process().net_connections("tcp")
        if each.status == psutil.CONN_LISTEN and each.laddr.port == port
    }
    return [host for host in own_addresses() if host in bound or bound.intersection(_EVERYWHERE)]
