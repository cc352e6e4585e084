"""Bytes to text, for every text format and for the names of files."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PAGES = ("cp1251", "cp866", "koi8-r")
_WORDS = re.compile(r"(?i)врем|сигнал|площад|высот|проб|ввод|пик|хромат|\b(?:мин|сек|м[кВБ]|[нп]А|ток|ед)")
_GARBLED = "[^\x00-\x7fА-яЁё«»…—№]*[\udc80-\udcff][^\x00-\x7fА-яЁё«»…—№]*"
_RAW_BYTES = re.compile(f"{_GARBLED}(?:[ -~]*{_GARBLED})*")
"""Python keeps bytes that are no UTF-8 as lone surrogates. Some of their neighbours are UTF-8 by chance."""
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_PROBE = 1 << 16
_RUSSIAN = re.compile("[А-яЁёµ°№]")


def decode(data: bytes) -> str:
    """Text in UTF-8, UTF-16 or UTF-32, or else in whichever of cp1251, cp866 and KOI8-R is most like Russian.

    Western cp1252 needs no case of its own: cp1251 has µ, ° and · at the same codes.
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace").lstrip("\ufeff")
    probe = data[:_PROBE]
    even, odd = probe[::2].count(0), probe[1::2].count(0)
    if max(even, odd) > len(probe) / 4 and min(even, odd) < len(probe) / 50:
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        spoiled = probe.decode("utf-8", "replace")
        if len(_RUSSIAN.findall(spoiled)) > 2 * spoiled.count("\ufffd"):  # UTF-8 with a stray byte
            return data.decode("utf-8", "replace")
        best = max(_PAGES, key=lambda page: _likeness(probe.decode(page, "replace")))
        return data.decode(best, "replace")


def readable(text: str) -> str:
    """A text with a file's name in it, which an archive from an old Windows may have left in cp1251 or cp866."""
    if not re.search("[\udc80-\udcff]", text):
        return text
    return _RAW_BYTES.sub(lambda match: decode(match[0].encode(errors="surrogateescape")), text)


def is_text(head: bytes) -> bool:
    """Whether a file is text, judged by its first bytes."""
    text = decode(head)
    return len(_CONTROL.findall(text)) < len(text) / 50


def _likeness(text: str) -> float:
    """How much a decoded text looks like Russian.

    cp1251 and KOI8-R both give letters, so words and common letters decide. Each has its own no-break space.
    """
    letters = _RUSSIAN.findall(text)
    common = sum(letter.lower() in "оеаинтсрвл" for letter in letters)
    spaces = len(re.findall(r"\d\xa0\d{3}", text))
    return (
        len(letters)
        + common / 4
        + 5 * len(_WORDS.findall(text))
        + 2 * spaces
        - 2 * len(re.findall(r"\d[А-я]\d{3}", text))
    )


def split_lines(text: str) -> list[str]:
    """Lines ended by CR, LF or both. A DOS end-of-file mark is dropped."""
    return text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n").split("\n")
