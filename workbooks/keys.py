"""Typed access to a TOML table, so that each mistake is reported by its key."""

import difflib
import math
import re
import tomllib
from collections.abc import Collection, Mapping
from datetime import date
from pathlib import Path
from typing import Any

from pyfuncs.errors import ProcedureError
from pyfuncs.i18n import _, os_reason
from pyfuncs.text import decode, split_lines
from pyfuncs.typed import NO, YES

_LONGEST_TEXT = 250  # a text inside a formula may have 255 characters
_MOST_BYTES = 1_000_000


class _Written(float):
    """A number that prints as it was written, so that a serial number 12.10 keeps its zero."""

    def __init__(self, text: str) -> None:
        self._text = text.replace("_", "")

    def __str__(self) -> str:
        return self._text


class Keys:
    """One table of a TOML file. A key is required unless its getter is given a default."""

    def __init__(self, table: Mapping[str, Any], path: str = "") -> None:
        self._table, self._path = table, path
        self._asked: set[str] = set()
        self._children: list[Keys] = []

    @classmethod
    def of_file(cls, path: Path) -> "Keys":
        """Reads a TOML file in any encoding that Notepad saves. The caller adds the file's name to an error."""
        try:
            if path.stat().st_size > _MOST_BYTES or not path.is_file():
                raise ProcedureError(_("it is not a TOML file of at most 1 MB."))
            text = "\n".join(split_lines(decode(path.read_bytes()))).replace("\u00a0", " ")
            return cls(tomllib.loads(text, parse_float=_Written))
        except OSError as error:
            raise ProcedureError(_("it cannot be read ({reason}).").format(reason=os_reason(error))) from error
        except (ValueError, RecursionError) as error:
            line = re.search(r"line (\d+)", str(error))
            message = _(
                "line {line} is not valid TOML. Give each key once, numbers with a decimal point, text in quotes, "
                "and a Windows path in single quotes: 'D:\\data'."
            )
            raise ProcedureError(message.format(line=line[1] if line else "?")) from error

    def __contains__(self, key: str) -> bool:
        self._asked.add(key)
        return key in self._table

    @property
    def content(self) -> Mapping[str, Any]:
        """The table as it was read. Using it does not mark any key as read."""
        return self._table

    @property
    def asked(self) -> list[str]:
        return sorted(self._asked)

    def mistake(self, key: str, problem: str) -> ProcedureError:
        return ProcedureError(f"{self._path}{key}: {problem}")

    def _get(self, key: str, default: object) -> Any:
        if key in self:
            return self._table[key]
        if default is None:
            typos = difflib.get_close_matches(key, [name for name in self._table if name not in self._asked], 1, 0.8)
            if typos:
                raise self._unknown(typos[0], [key])
            raise self.mistake(key, _("this key is missing. Add it."))
        return default

    def _unknown(self, key: str, known: Collection[str]) -> ProcedureError:
        near = difflib.get_close_matches(key, list(known), 1) or sorted(known)
        return self.mistake(key, _("there is no such key. Did you mean {known}?").format(known=", ".join(near)))

    def _text(self, key: str, value: object, among: Collection[str]) -> str:
        if not isinstance(value, str) or len(value) > _LONGEST_TEXT or re.search(r"[\x00-\x1f\ufffd-\uffff]", value):
            raise self.mistake(key, _("it must be one line of text in quotes, of at most 250 characters."))
        if among and value not in among:
            raise self.mistake(key, _("«{value}» is not one of {known}.").format(value=value, known=", ".join(among)))
        return value

    def _number(self, key: str, value: object, least: float) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float) or not least < value < math.inf:
            raise self.mistake(
                key, _("it must be a number above {least:g}, with a decimal point and no quotes.").format(least=least)
            )
        return float(value)

    def _list(self, key: str, default: object) -> list[Any]:
        value = self._get(key, default)
        if not isinstance(value, list | tuple) or (default is None and not value):
            raise self.mistake(key, _("it must be a list with at least one item."))
        return list(value)

    def text(self, key: str, default: str | None = None, among: Collection[str] = ()) -> str:
        value = self._text(key, self._get(key, default), among)
        if default is None and not value.strip():
            raise self.mistake(key, _("it must not be empty."))
        return value

    def texts(self, key: str, default: tuple[str, ...] | None = None, among: Collection[str] = ()) -> tuple[str, ...]:
        return tuple(self._text(key, value, among) for value in self._list(key, default))

    def number(self, key: str, default: float | None = None, above: float = 0) -> float:
        return self._number(key, self._get(key, default), above) if default is None or key in self else default

    def maybe_number(self, key: str, above: float = 0) -> float | None:
        return self.number(key, above=above) if key in self else None

    def name(self, key: str) -> str:
        """A text that becomes part of a defined name."""
        value = self.text(key)
        if not re.fullmatch(r"[a-z]{4,}(_[a-z0-9]+)*", value) or value in ("true", "false"):
            message = _(
                "write lowercase Latin words joined by underscores, like leak_test. Start with at least 4 letters."
            )
            raise self.mistake(key, message)
        return value

    def spellings(self, key: str) -> list[tuple[str, ...]]:
        """A list whose items are each a text, or a list of a text and its aliases."""
        items = (item if isinstance(item, list) and item else [item] for item in self._list(key, None))
        return [tuple(self._text(key, text, ()) for text in item) for item in items]

    def pairs(self, key: str) -> tuple[tuple[float, float], ...]:
        items = self._list(key, ())
        if not all(isinstance(item, list) and len(item) == 2 for item in items):
            raise self.mistake(key, _("it must be a list of pairs of numbers, like [[100, 0.2]]."))
        return tuple((self._number(key, first, 0), self._number(key, second, 0)) for first, second in items)

    def wholes(self, key: str, among: Collection[int]) -> tuple[int, ...]:
        return tuple(Keys({key: item}, self._path).whole(key, among) for item in self._list(key, ()))

    def factors(self, key: str, among: Collection[str]) -> dict[str, float]:
        """A table of numbers above 1, in which `true` is infinity. A list of names is short for all of them `true`."""
        if not isinstance(self._table.get(key), dict):
            return dict.fromkeys(self.texts(key, (), among), math.inf)
        table = self.table(key)
        named = (name for name in among if name in table)
        return {name: math.inf if table.content[name] is True else table.number(name, above=1) for name in named}

    def all_texts(self) -> dict[str, str]:
        return {self._text(key, key, ()): self.text(key) for key in self._table}

    def several(self, key: str, required: bool = False) -> tuple[str, ...]:
        """One text, or a list of them."""
        if isinstance(self._get(key, None if required else ()), str):
            return (self.text(key),)
        return self.texts(key, None if required else ())

    def as_typed(self, lists: Collection[str] = ()) -> dict[str, str]:
        """Every value as a person would type it into an option. The items of `lists` are joined by semicolons."""
        typed = {}
        for key, value in self._table.items():
            self._asked.add(key)
            if key in lists and isinstance(value, list):
                value = "; ".join(map(str, value))
            if not isinstance(value, str | int | float | date):
                raise self.mistake(key, _("it must be a text, a number or a date."))
            typed[key] = (YES if value else NO) if isinstance(value, bool) else str(value)
        return typed

    def numbers(self, key: str, above: float = 0) -> tuple[float, ...]:
        """A list of numbers. A single number needs no brackets."""
        values = [one] if isinstance(one := self._get(key, None), int | float) else self._list(key, None)
        return tuple(self._number(key, value, above) for value in values)

    def whole(self, key: str, among: Collection[int], default: int | None = None) -> int:
        value = self._get(key, default)
        if isinstance(value, bool) or not isinstance(value, int) or value not in among:
            known = f"{min(among)}…{max(among)}" if isinstance(among, range) else ", ".join(map(str, sorted(among)))
            raise self.mistake(key, _("it must be a whole number, one of {known}.").format(known=known))
        return value

    def flag(self, key: str, default: bool = False) -> bool:
        value = self._get(key, default)
        if not isinstance(value, bool):
            raise self.mistake(key, _("it must be true or false."))
        return value

    def _child(self, key: str, value: object) -> "Keys":
        if not isinstance(value, dict):
            raise self.mistake(key, _("it must be a table."))
        self._children.append(Keys(value, f"{self._path}{key}."))
        return self._children[-1]

    def table(self, key: str, optional: bool = False) -> "Keys":
        return self._child(key, self._get(key, {} if optional else None))

    def tables(self, key: str, optional: bool = False) -> list["Keys"]:
        items = self._list(key, () if optional else None)
        return [self._child(f"{key}[{number}]", item) for number, item in enumerate(items, 1)]

    def refuse_others(self, known: Collection[str]) -> None:
        for key in self._table:
            if key not in known:
                raise self._unknown(key, known)

    def refuse_the_rest(self) -> None:
        """Refuses any key that nothing has read, so that a misspelt key is not taken for an absent one."""
        self.refuse_others(self._asked)
        for child in self._children:
            child.refuse_the_rest()
