"""The one place where Partwise makes a request.

It uses `urllib`, which follows the system's proxy and certificates and logs no address.
"""

import json
import os
import ssl
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from http.client import HTTPException, IncompleteRead
from textwrap import shorten
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.parse import quote_plus, unquote, urlencode, urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from partwise.errors import DataError
from partwise.readers.limits import MEGABYTE

SILENCE_SECONDS, REPLY_SECONDS = 30.0, 120.0
PAUSES_SECONDS = (3.0, 10.0)
LONGEST_PAUSE_SECONDS = 30.0
MOST_BYTES = 50 * MEGABYTE
_BUSY = (429, 502, 503, 504)
_LOGIN = "A proxy or a guest network may want you to log in. Do that in a browser, and try again."
# Eurostat asks for one request at a time, whichever browser tab it comes from.
_TURN = threading.Lock()


class FetchError(DataError):
    """A service gave no usable data."""

    def __init__(self, message: str) -> None:
        super().__init__(f"{message} Nothing was changed.")


@dataclass(frozen=True)
class Service:
    name: str
    base: str
    root: str
    base_variable: str
    key_variable: str = ""


EUROSTAT_SERVICE = Service(
    "Eurostat", "https://ec.europa.eu", "/eurostat/api/dissemination/", "PARTWISE_EUROSTAT_URL"
)
FRED_SERVICE = Service(
    "FRED", "https://api.stlouisfed.org", "/fred/", "PARTWISE_FRED_URL", "FRED_API_KEY"
)
BLS_SERVICE = Service(
    "BLS", "https://api.bls.gov", "/publicAPI/", "PARTWISE_BLS_URL", "BLS_API_KEY"
)


@dataclass(frozen=True)
class Access:
    """What comes before the environment: a base address from a flag, and keys by service."""

    base_url: str | None = None
    keys: Mapping[str, str] = field(default_factory=dict, repr=False)

    def key(self, service: Service) -> str:
        return (self.keys.get(service.name) or os.environ.get(service.key_variable, "")).strip()

    def root(self, service: Service) -> str:
        base = os.environ.get(service.base_variable, service.base)
        base = (base if self.base_url is None else self.base_url).strip().rstrip("/")
        try:
            parts = urlsplit(base)
            is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            is_sound = False
        if not is_sound or not base.isascii() or set(base) & set("?#@ "):
            where = service.base_variable if self.base_url is None else "--base-url"
            raise FetchError(f"{where} is not a base address. Write it like {service.base}.")
        return base + service.root

    def quoted(self, service: Service, words: object) -> str:
        """A service's own words, which may repeat the key."""
        text = "".join(c if c.isprintable() else " " for c in str(words))
        if key := self.key(service):
            text = text.replace(key, "…").replace(quote_plus(key), "…")
        kept = " ".join(word for word in text.split() if "://" not in word)
        return f'"{shorten(kept, 240, placeholder="…")}"'


@dataclass(frozen=True)
class _Reply:
    status: int
    content: bytes
    retry_after: str


class _WithinService(HTTPRedirectHandler):
    def __init__(self, root: str) -> None:
        self.root = root

    def redirect_request(self, *arguments: Any) -> Request | None:
        target = arguments[-1]
        is_within = target.startswith(self.root) and ".." not in unquote(urlsplit(target).path)
        return super().redirect_request(*arguments) if is_within else None


def ask(
    service: Service,
    access: Access,
    path: str,
    query: Mapping[str, Any] | None = None,
    body: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """The JSON of a successful reply. Only a busy service or a queue is asked again."""
    root = access.root(service)
    address = root + path + (f"?{urlencode(query, doseq=True)}" if query else "")
    pauses = list(PAUSES_SECONDS)
    while True:
        with _TURN:
            reply = _exchange(service, root, address, body)
        document = _parsed(reply.content)
        is_queued = "ASYNCHRONOUS_RESPONSE" in str((document or {}).get("warning"))
        if not is_queued and reply.status not in _BUSY:
            return _accepted(service, access, reply, document)
        wanted = float(reply.retry_after) if reply.retry_after.isdecimal() else 0.0
        if not pauses or wanted > LONGEST_PAUSE_SECONDS:
            state = "has had too many requests" if reply.status == 429 else "is busy or down"
            state = "has put the request in a queue" if is_queued else state
            raise FetchError(f"{service.name} {state}. Try again in a few minutes.")
        time.sleep(max(pauses.pop(0), wanted))


def _exchange(service: Service, root: str, address: str, body: Mapping[str, Any] | None) -> _Reply:
    headers = {"Accept": "application/json", "User-Agent": "Partwise"}
    request = Request(address, headers=headers)
    if body is not None:
        request.data = json.dumps(body).encode()
        request.add_header("Content-Type", "application/json")
    try:
        try:
            response = build_opener(_WithinService(root)).open(request, timeout=SILENCE_SECONDS)
        except HTTPError as refusal:
            response = refusal
        with response:
            content = _content(service, response)
            return _Reply(response.status, content, response.headers.get("Retry-After", ""))
    except FetchError:
        raise
    except (OSError, HTTPException, ValueError) as error:
        message = _trouble(service, error.reason if isinstance(error, URLError) else error)
    raise FetchError(message)  # Out here, so that no error with the address is chained to it.


def _content(service: Service, response: Any) -> bytes:
    stated = response.headers.get("Content-Length", "")
    length = int(stated) if stated.isdecimal() else 0
    content, deadline = bytearray(), time.monotonic() + REPLY_SECONDS
    while max(length, len(content)) <= MOST_BYTES:
        if not (piece := response.read1(2**16)):
            if len(content) < length:
                raise IncompleteRead(b"")
            return bytes(content)
        if time.monotonic() > deadline:
            raise TimeoutError
        content += piece
    raise FetchError(
        f"The reply from {service.name} is over {MOST_BYTES / MEGABYTE:g} MB, which is too large. "
        "Download the data as a file instead."
    )


def _trouble(service: Service, cause: object) -> str:
    if isinstance(cause, TimeoutError):
        return f"{service.name} did not answer in time. Try again later."
    if isinstance(cause, ssl.SSLCertVerificationError):
        return (
            f"The certificate shown for {service.name} is not trusted. If your network has its "
            "own, add it to the system's certificates or name it in SSL_CERT_FILE."
        )
    if isinstance(cause, IncompleteRead | ConnectionResetError):
        return f"The reply from {service.name} was cut off. Try again."
    if "Tunnel connection failed" in str(cause):
        return f"The proxy refused to connect to {service.name}. Check its login in HTTPS_PROXY."
    return f"{service.name} cannot be reached. Check the network and any proxy, and try again."


def _parsed(content: bytes) -> dict[str, Any] | None:
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        return None
    return document if isinstance(document, dict) else None


def _accepted(
    service: Service, access: Access, reply: _Reply, document: dict[str, Any] | None
) -> dict[str, Any]:
    name, start = service.name, reply.content.lstrip(b"\xef\xbb\xbf \t\r\n")[:1]
    if 300 <= reply.status < 400:
        raise FetchError(f"The request was redirected away from {name}, and stopped. {_LOGIN}")
    if reply.status in (407, 511) or (start == b"<" and reply.status in (200, 401, 403)):
        raise FetchError(f"A web page came back in place of data from {name}. {_LOGIN}")
    said = (document or {}).get("error_message") or (document or {}).get("error")
    if reply.status != 200 or said:
        said = said[0] if isinstance(said, list) and said else said
        said = said.get("label") if isinstance(said, dict) else said
        words = f": {access.quoted(service, said)}" if said else ""
        remedy = "Try again later." if reply.status >= 500 else "Check what you asked for."
        raise FetchError(f"{name} refused the request with status {reply.status}{words}. {remedy}")
    if document is None:
        fault = "was cut off" if start == b"{" else "holds no data"
        raise FetchError(f"The reply from {name} {fault}. Try again.")
    return document


def unreadable(service: Service) -> FetchError:
    return FetchError(
        f"The reply from {service.name} is not in the form that Partwise knows. Try again later, "
        "or download the data as a file."
    )
