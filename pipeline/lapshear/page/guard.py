"""Who may talk to the server: the user's own browser, at the address that was printed.

The token is the first part of every path. No cookie holds it, since a browser would hand that to
any other server on this machine.
"""

import hmac
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from werkzeug.wrappers import Response

if TYPE_CHECKING:
    from _typeshed.wsgi import StartResponse, WSGIApplication, WSGIEnvironment

LOOPBACK = "127.0.0.1"
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; connect-src 'self'; form-action 'self'; frame-ancestors 'none'; "
    "base-uri 'none'"
)
_HEADERS = [
    ("Content-Security-Policy", _POLICY),
    ("X-Content-Type-Options", "nosniff"),
    ("Referrer-Policy", "same-origin"),
    ("Cache-Control", "no-store"),
]


class Guard:
    def __init__(self, application: "WSGIApplication", token: str) -> None:
        self.application = application
        self.token = token

    def __call__(self, environ: "WSGIEnvironment", start: "StartResponse", /) -> Iterable[bytes]:
        def start_with_headers(status: str, headers: list[tuple[str, str]], *rest: Any) -> Any:
            own = dict(headers)
            return start(status, [*headers, *(h for h in _HEADERS if h[0] not in own)], *rest)

        first, _, path = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        if refusal := self._refusal(environ, first):
            return Response(refusal, 403, mimetype="text/plain")(environ, start_with_headers)
        environ["SCRIPT_NAME"], environ["PATH_INFO"] = f"/{self.token}", f"/{path}"
        return self.application(environ, start_with_headers)

    def _refusal(self, environ: "WSGIEnvironment", token: str) -> str:
        """A foreign Host is how a web site that points its name at this machine would come in."""
        host = environ.get("HTTP_HOST", "")
        own = [f"{name}:{environ['SERVER_PORT']}" for name in (LOOPBACK, "localhost")]
        if host not in own or environ.get("HTTP_ORIGIN", f"http://{host}") != f"http://{host}":
            return "lapshear answers only its own page."
        if not hmac.compare_digest(token.encode("latin-1"), self.token.encode()):
            return "Use the whole address that `lapshear open` printed. It is new each time."
        return ""
