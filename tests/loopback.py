"""A server on this machine that stands in for the statistical services."""

import json
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

BASE_VARIABLES = ("PARTWISE_EUROSTAT_URL", "PARTWISE_FRED_URL", "PARTWISE_BLS_URL")


@dataclass
class Asked:
    target: str
    path: str
    query: dict
    body: dict | None


@dataclass
class Reply:
    """`content` is bytes or JSON. A header of None is left out."""

    content: object = b""
    status: int = 200
    headers: dict = field(default_factory=dict)


class Loopback:
    """Gives each request to `answer`, which returns JSON or a `Reply`, and keeps it in `asked`."""

    def __init__(self):
        self.reset()
        outer = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                parts, body = urlsplit(self.path), json.loads(sent) if sent else None
                outer.asked.append(
                    asked := Asked(self.path, parts.path, parse_qs(parts.query), body)
                )
                reply = outer.answer(asked)
                reply = reply if isinstance(reply, Reply) else Reply(reply)
                content = reply.content
                content = content if isinstance(content, bytes) else json.dumps(content).encode()
                with suppress(OSError):
                    self.send_response(reply.status)
                    for name, value in ({"Content-Length": len(content)} | reply.headers).items():
                        if value is not None:
                            self.send_header(name, str(value))
                    self.end_headers()
                    self.wfile.write(content)

            def do_POST(self):
                self.do_GET()

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def reset(self):
        self.asked, self.answer = [], lambda _: Reply(status=404)

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.1,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()
