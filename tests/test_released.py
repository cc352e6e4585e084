"""All that ../shared/released lists of a release still stands: commands, functions, names and the Python API."""

import importlib
import inspect
import json
from functools import cache

import pytest
import typer

from pyfuncs.functions import FUNCTIONS
from tests.support.needs import shared
from tests.support.procedures import VERIFICATIONS
from xladdin.cli import app
from xladdin.commands.entries.inputs import rules_of
from xladdin.file import FileBook
from xladdin.file.templates import TEMPLATES


@cache
def releases(part):
    found = [json.loads(path.read_text(encoding="utf-8")) for path in sorted(shared("released").glob("*.json"))]
    listed = [item for release in found for item in release[part].items()]
    assert listed
    return listed


def test_each_command_keeps_its_flags():
    commands = typer.main.get_command(app).commands
    for name, flags in releases("commands"):
        own = {flag for one in commands[name].params for flag in (*one.opts, *one.secondary_opts)}
        assert set(flags.split()) - own <= {"--help"}, name


def test_each_worksheet_function_keeps_its_arguments_and_a_new_one_is_optional():
    for name, arguments in releases("worksheet_functions"):
        parameters = FUNCTIONS[name.upper()].parameters
        assert [one.name for one in parameters[: len(arguments)]] == arguments
        assert all(one.default is not None for one in parameters[len(arguments) :]), name


@pytest.mark.parametrize("procedure", VERIFICATIONS)
def test_each_template_keeps_its_inputs_and_results(procedure):
    book = FileBook.open(TEMPLATES / f"{procedure}.xlsx")
    for names in (names for own, names in releases("defined_names") if own == procedure):
        assert set(names["inputs"].split()) - set(rules_of(book)) == set()
        assert [name for part in names.values() for name in part.split() if book.locate(name) is None] == []


def test_each_python_name_stays_with_its_parameters():
    for module, names in releases("python"):
        for name, wanted in names.items():
            found = getattr(importlib.import_module(module), name)
            if wanted is not None:
                own = [
                    one.name + "=" * (one.default is not one.empty)
                    for one in inspect.signature(found).parameters.values()
                ]
                assert all(new in (old, f"{old}=") for old, new in zip(wanted, own[: len(wanted)], strict=True)), name
                assert all(one.endswith("=") for one in own[len(wanted) :]), name
