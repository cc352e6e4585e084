"""Click and Typer call gettext for their own words but ship no catalog, so they are given ours."""

import sys

from pyfuncs.i18n import N_, _

MESSAGES = (
    N_("Aborted!"),
    N_("Options"),
    N_("Arguments"),
    N_("Positional arguments"),
    N_("Commands"),
    N_("required"),
    N_("default: {default}"),
    N_("Missing command."),
    N_("Show this message and exit."),
    N_("Usage:"),
    N_("Error: {message}"),
    N_("Try '{command} {option}' for help."),
    N_("Invalid value: {message}"),
    N_("Invalid value for {param_hint}: {message}"),
    N_("Missing argument"),
    N_("Missing option"),
    N_("No such option {name!r}."),
    N_("No such option: {name}"),
    N_("No such command {name!r}."),
    N_("Did you mean {possibility}?"),
    N_("(Did you mean one of: {possibilities}?)"),
    N_("(Possible options: {possibilities})"),
    N_("Got unexpected extra argument ({args})"),
    N_("Got unexpected extra arguments ({args})"),
    N_("Option {name!r} does not take a value."),
    N_("Option {name!r} requires an argument."),
    N_("Choose from:\n\t{choices}"),
    N_("{value!r} is not one of {choices}."),
    N_("{value!r} is not a valid {number_type}."),
    N_("{name} {filename!r} is not readable."),
)
"""The messages of Click that our commands can lead to, in every version of Click that we allow."""


def _plural(one: str, many: str, count: int) -> str:
    """The Russian texts are worded so that one form serves for any count."""
    return _(one if count == 1 else many)


def translate_click() -> None:
    for name, module in list(sys.modules.items()):
        if name.startswith(("click.", "typer.")):
            for attribute, ours in (("_", _), ("ngettext", _plural)):
                if getattr(vars(module).get(attribute), "__module__", "") == "gettext":
                    setattr(module, attribute, ours)
