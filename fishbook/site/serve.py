"""Serve the built site to this computer alone: `python make.py serve [PORT]`."""

import argparse
import sys
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from analysis.locations import ROOT

SITE = ROOT / "_build" / "html"


class Handler(SimpleHTTPRequestHandler):
    """Serves files quietly, each with its right type."""

    # Windows takes these from its registry, and a browser refuses a script of the wrong type.
    extensions_map = SimpleHTTPRequestHandler.extensions_map | {
        ".js": "text/javascript",
        ".mjs": "text/javascript",
        ".css": "text/css",
        ".wasm": "application/wasm",
    }

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # so that a rebuild shows at once
        super().end_headers()

    def log_message(self, *message: Any) -> None:
        pass


def server(folder: Path = SITE, port: int = 0) -> ThreadingHTTPServer:
    """A server of `folder` on the loopback address. Port 0 takes any free port."""
    return ThreadingHTTPServer(("127.0.0.1", port), partial(Handler, directory=str(folder)))


def main(arguments: list[str]) -> None:
    """Serve until Ctrl-C."""
    parser = argparse.ArgumentParser(prog="python make.py serve", description=__doc__)
    parser.add_argument("port", nargs="?", type=int, default=8000, help="default: 8000")
    port = parser.parse_args(arguments).port
    try:
        site = server(port=port)
    except (OSError, OverflowError) as error:
        sys.exit(f"Cannot serve on port {port}: {error}. Name another: python make.py serve 8001")
    print(f"Open http://127.0.0.1:{site.server_port}/ and press Ctrl-C here to stop.", flush=True)
    with site, suppress(KeyboardInterrupt):
        site.serve_forever()


if __name__ == "__main__":
    main(sys.argv[1:])
