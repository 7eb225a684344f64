"""Where the dashboard listens, and the names under which it answers."""

import ipaddress
import re
import socket
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from partwise.errors import PartwiseError

LOOPBACK = "127.0.0.1"
_LOOPBACK_NAMES = (LOOPBACK, "localhost", "::1")
_USUAL_PORTS = range(8501, 8601)
_HOST_NAME = re.compile(r"[a-z0-9_-]+(\.[a-z0-9_-]+)*")


@dataclass(frozen=True)
class Address:
    """`name` is the host as asked for, and `ip` what it resolved to."""

    name: str
    ip: ipaddress.IPv4Address | ipaddress.IPv6Address
    public_hosts: tuple[str, ...]

    @property
    def is_loopback(self) -> bool:
        return (getattr(self.ip, "ipv4_mapped", None) or self.ip).is_loopback

    @property
    def allowed_hosts(self) -> list[str]:
        """The check of the Host header stops a web page that points its own name at this machine.

        It is off only on a network address whose public names are unknown.
        """
        if not self.is_loopback and not self.public_hosts:
            return ["*"]
        return list(dict.fromkeys([*_LOOPBACK_NAMES, self.name, str(self.ip), *self.public_hosts]))

    @property
    def browser_host(self) -> str:
        return "localhost" if self.ip.is_unspecified else in_url(self.name)

    def exposure(self, port: int) -> str | None:
        """What others can reach, if anything."""
        no_accounts = (
            "There are no accounts: whoever connects can upload data, run forecasts, and read "
            "and change any workspace whose name they know."
        )
        names = ", ".join(self.public_hosts)
        if self.is_loopback:
            proxied = f"Partwise also answers as {names}, through your proxy. {no_accounts}"
            return proxied if names else None
        where = "every network of this machine" if self.ip.is_unspecified else f"{self.ip}"
        host_check = (
            f"It answers as {names}."
            if names
            else "It answers under any host name, so a web page that someone on that network "
            "opens could reach it too. Name yours with --public-host."
        )
        return (
            f"Partwise is open to others on {where}, port {port}, without encryption. "
            f"{no_accounts} {host_check}"
        )

    def free_port(self, wanted: int | None) -> int:
        reason = ""
        for port in [wanted] if wanted else _USUAL_PORTS:
            try:
                socket.create_server((str(self.ip), port), family=_family(str(self.ip))).close()
            except OSError as error:
                reason = str(error.strerror).partition(" (while")[0]
            else:
                return port
        raise PartwiseError(
            f"Cannot listen on {in_url(self.name)}:{port}: {reason}. Try another --port or --host."
        )


def resolve(host: str, public_hosts: Sequence[str] = ()) -> Address:
    """The server binds the address found here, so a name cannot come to mean another meanwhile."""
    name = _bare(host) or "0.0.0.0"
    try:
        found = socket.getaddrinfo(name, None, _family(name), socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise PartwiseError(
            f"Cannot listen on '{host}': no such address. Give --host a name or address of this "
            "machine, such as 127.0.0.1, and the port with --port."
        ) from None
    ip = ipaddress.ip_address(name if "%" in name else found[0][4][0])  # Keep an IPv6 zone.
    return Address(name, ip, tuple(map(_public_host, public_hosts)))


def in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _public_host(given: str) -> str:
    name = _bare(given).removesuffix(".")
    with suppress(ValueError):
        return str(ipaddress.ip_address(name))
    with suppress(UnicodeError):
        if _HOST_NAME.fullmatch(in_ascii := name.encode("idna").decode()):
            return in_ascii
    raise PartwiseError(
        f"--public-host '{given}' is not a host name. Give the name alone, such as "
        "forecasts.example.org, without https://, a port, a path or a wildcard."
    )


def _bare(host: str) -> str:
    return host.strip().lower().removeprefix("[").removesuffix("]")


def _family(host: str) -> socket.AddressFamily:
    return socket.AF_INET6 if ":" in host else socket.AF_INET
