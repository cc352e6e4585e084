"""Every message has its Russian, with the same fields."""

import ast
import os
import re
import string
import subprocess
import sys

import polib
import typer
from babel.messages.extract import extract_from_dir

from pyfuncs import errors
from pyfuncs.i18n import CATALOGS, _, language
from tests.support.needs import ROOT
from xladdin.cli import app

PACKAGES = ("pyfuncs", "workbooks", "xladdin")


def source_messages():
    found = (extract_from_dir(ROOT / package, keywords={"_": None, "N_": None}) for package in PACKAGES)
    return {message for messages in found for _file, _line, message, _comments, _context in messages}


def fields(text):
    return {(name, spec) for _text, name, spec, _conversion in string.Formatter().parse(text) if name is not None}


def test_the_catalog_holds_exactly_the_messages_in_the_source():
    translated = {entry.msgid for entry in polib.pofile(CATALOGS / "ru.po").translated_entries()}
    assert source_messages() ^ translated == set()


def test_a_translation_keeps_its_fields():
    assert [
        entry.msgid for entry in polib.pofile(CATALOGS / "ru.po") if fields(entry.msgid) != fields(entry.msgstr)
    ] == []


def test_the_language_can_be_chosen_whatever_the_locale():
    with language("ru"):
        assert _("Workbook: {path}") == "Книга: {path}"
    assert _("Workbook: {path}") == "Workbook: {path}"


def test_no_sentence_reaches_the_user_past_gettext():
    def bare(node):
        if isinstance(node, ast.Constant) and re.search(r"[A-Za-z]{2,} [a-z]{2,} [a-z]+", str(node.value)):
            yield node.value
        if getattr(getattr(node, "func", None), "id", "") not in ("_", "N_", "Box"):
            for child in ast.iter_child_nodes(node):
                yield from bare(child)

    ours = {name for name in dir(errors) if name.endswith("Error")}
    outlets = ours | {"say", "complain", "print_table", "Option", "Argument", "command", "append", "mistake", "fault"}
    found = [
        (path.name, text)
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", "")) in outlets
        for text in bare(node)
    ]
    assert found == []


def test_a_russian_message_has_a_decimal_comma_in_its_numbers_alone():
    message = "«{name}» at {time:.1f} s"
    with language("ru"):
        assert _(message).format(name="п. 1.2", time=181.79) == "«п. 1.2», 181,8 с"
    with language("en"):
        assert _(message).format(name="a", time=181.79) == "«a» at 181.8 s"


MISUSES = [
    "", "verfy", "verify", "verify stb-1287 --series", "read a b", "read a b c", "read --jsn a", "read --json=1 a",
    "read --decimal x a", "build", "export a --layer x", "read none.cdf", "calc none.xlsx", "run none.toml",
]  # fmt: skip
SPEAKER = """
import sys
from xladdin.cli import main
for line in sys.argv[1:]:
    try:
        main(line.split())
    except SystemExit:
        pass
"""


def test_help_and_misuse_speak_russian_in_a_russian_locale(tmp_path):
    commands = [name for name, command in typer.main.get_command(app).commands.items() if not command.hidden]
    lines = ["--help", *(f"{name} --help" for name in commands), *MISUSES]
    locale = {"LANG": "ru_RU.UTF-8", "PYTHONUTF8": "1", "PYTHONPATH": str(ROOT)}
    environment = {key: value for key, value in os.environ.items() if not re.match("XLCHROM_LANG|LANG|LC_", key)}
    done = subprocess.run(
        [sys.executable, "-c", SPEAKER, *lines], env=environment | locale, cwd=tmp_path, capture_output=True, check=True
    )
    text = (done.stdout + done.stderr).decode()
    assert text.count("Вызов:") > len(commands)
    english = r"(?i)\b(the|is|not|of|no|for|try|usage|error|missing|required|default|invalid|did|got|choose|show)\b"
    headings = r"^(Options|Arguments|Commands):"
    assert [
        line for line in text.splitlines() if re.search(f"{english}|{headings}", re.sub(r"--[\w-]+", "", line))
    ] == []
