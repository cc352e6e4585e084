"""Calls both ways over a pair of pipes, a line of JSON each. Either side may call while it is being called."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any


class ClosedError(Exception):
    """The other side has gone, or has been silent too long."""


class RemoteError(Exception):
    """The other side's handler failed."""


class Connection:
    def __init__(
        self, receive: Callable[[], bytes], send: Callable[[bytes], None], handler: Callable[..., Any]
    ) -> None:
        self._receive, self._send, self._handler = receive, send, handler

    def _write(self, kind: str, content: object) -> None:
        try:
            self._send(json.dumps([kind, content]).encode("ascii") + b"\n")
        except (OSError, ValueError) as error:
            raise ClosedError from error

    def call(self, *words: object) -> Any:
        self._write("call", words)
        return self.listen()

    def listen(self) -> Any:
        """Answer calls until a reply comes."""
        while True:
            try:
                kind, content = json.loads(self._receive())
            except ValueError as error:
                raise ClosedError from error
            if kind == "reply":
                return content
            if kind == "fault":
                raise RemoteError(content)
            try:
                reply = self._handler(*content)
            except ClosedError:
                raise
            except Exception as error:
                self._write("fault", repr(error))
            else:
                self._write("reply", reply)
