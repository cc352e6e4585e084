"""The process that the extension starts. It answers on standard input and output until its input closes."""

import base64
import os
import sys
from contextlib import suppress
from typing import Any

from xladdin.book.open_books import OpenBooks, StoreWanted
from xladdin.calc.extension.channel import ClosedError, Connection
from xladdin.calc.remote import CalcBook, CalcDesk, from_json, to_json


class Server:
    def __init__(self) -> None:
        self._books = OpenBooks()
        # Whatever a library prints must not get into the channel.
        self._output = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        self.channel = Connection(sys.stdin.buffer.readline, self._send, self._handle)

    def _send(self, data: bytes) -> None:
        self._output.write(data)
        self._output.flush()

    def _handle(self, what: str, *arguments: Any) -> object:
        return getattr(self, f"on_{what}")(*arguments)

    def on_function(self, key: str, head: str, author: str, name: str, arguments: list[object]) -> dict[str, object]:
        answer = self._books.answer(key, head, author, name, from_json(arguments))
        if isinstance(answer, StoreWanted):
            return {"store": answer.cells}
        reply: dict[str, object] = {"value": to_json(answer.value)}
        if self._books[key].is_in_use:
            reply["pending"] = True  # the extension then calls us before each save
        if answer.draws:
            drawn = answer.picture
            reply["picture"] = drawn and [base64.b64encode(drawn.png).decode(), drawn.width_pt, drawn.height_pt]
        return reply

    def on_store(self, key: str, head: str, cells: list[object]) -> None:
        self._books.take_store(key, head, cells)

    def on_button(self, button_id: str) -> None:
        from xladdin.buttons import press

        press(button_id, CalcDesk(self.channel), self._books)

    def on_save(self, key: str) -> None:
        from xladdin.buttons import before_save

        before_save(CalcBook(self.channel, key), CalcDesk(self.channel), self._books)


if __name__ == "__main__":
    with suppress(ClosedError):
        Server().channel.listen()
