"""This machine's own addresses, read from its interfaces. Nothing is sent to find them."""

import re
import socket
from ipaddress import IPv4Address

import psutil

# Containers, virtual machines and VPNs: a class is unlikely to be on these.
_VIRTUAL = re.compile(
    r"docker|br-|bridge|veth|virbr|lx[cd]|vmnet|vmware|vbox|virtualbox|u?tun|tap|wg|tailscale|zt",
    re.IGNORECASE,
)


def own_addresses() -> list[str]:
    """The IPv4 addresses that others might reach, the likeliest first."""
    states, traffic = psutil.net_if_stats(), psutil.net_io_counters(pernic=True)
    ranked = []
    for name, entries in psutil.net_if_addrs().items():
        if name in states and not states[name].isup:
            continue
        received = traffic[name].bytes_recv if name in traffic else 0
        for address in (IPv4Address(e.address) for e in entries if e.family == socket.AF_INET):
            if not address.is_loopback:
                rank = (bool(_VIRTUAL.match(name)), address.is_link_local, -received)
                ranked.append((rank, str(address)))
    return list(dict.fromkeys(address for _, address in sorted(ranked)))
