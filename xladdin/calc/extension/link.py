"""Our Python, as a child process on pipes. It starts when first needed and again after a crash.

It ends when its input closes, which happens however LibreOffice ends.
"""

from __future__ import annotations

import os
import queue
import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .channel import ClosedError, Connection
from .settings import SETTINGS

_NO_WINDOW = 0x08000000
_PAUSE_S = 20  # after a failure, so that a thousand cells do not each wait for a broken Python


class Link:
    def __init__(self, handler: Callable[..., Any]) -> None:
        self._handler, self._lock = handler, threading.RLock()
        self._child: subprocess.Popen[bytes] | None = None
        self._channel: Connection | None = None
        self._failed_at = -float(_PAUSE_S)
        self._silence_s = float(os.environ.get("XLCHROM_TIMEOUT_S", "120"))

    @property
    def is_running(self) -> bool:
        return self._child is not None and self._child.poll() is None

    def _start(self) -> Connection:
        python = Path(SETTINGS["python"])
        # LibreOffice points these at its own Python and libraries.
        environment = {key: value for key, value in os.environ.items() if key not in ("LD_LIBRARY_PATH", "PYTHONHOME")}
        try:
            child = self._child = subprocess.Popen(
                [str(python), "-E", "-P", "-m", "xladdin.calc.server"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                cwd=python.parent,
                env=environment,
                creationflags=_NO_WINDOW if os.name == "nt" else 0,
            )
        except OSError as error:
            raise ClosedError from error
        lines: queue.Queue[bytes] = queue.Queue()
        source, sink = child.stdout, child.stdin
        assert source is not None and sink is not None

        def read() -> None:
            for line in source:
                lines.put(line)
            lines.put(b"")

        def receive() -> bytes:
            try:
                return lines.get(timeout=self._silence_s)
            except queue.Empty:
                raise ClosedError from None

        def send(data: bytes) -> None:
            # A child that has hung would block a long write for good.
            watchdog = threading.Timer(self._silence_s, child.kill) if len(data) > 2000 else None
            if watchdog:
                watchdog.start()
            try:
                sink.write(data)
                sink.flush()
            finally:
                if watchdog:
                    watchdog.cancel()

        threading.Thread(target=read, daemon=True).start()
        return Connection(receive, send, self._handler)

    def call(self, *words: object, insist: bool = False) -> Any:
        """Call our Python, or raise ClosedError. Soon after a failure it is tried again only with `insist`."""
        with self._lock:
            if not insist and not self.is_running and time.monotonic() - self._failed_at < _PAUSE_S:
                raise ClosedError
            try:
                if self._channel is None or not self.is_running:
                    self._channel = self._start()
                return self._channel.call(*words)
            except ClosedError:
                self._failed_at = time.monotonic()
                if self._child:
                    self._child.kill()
                    self._child.wait()
                raise
