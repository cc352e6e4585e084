"""Settings of Office and Windows that keep the add-in from running, as a locked-down PC has them."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PureWindowsPath

from pyfuncs.i18n import _
from xladdin.excel import registry

_POLICIES = r"Software\Policies\Microsoft\Office"
_DEFENDER_RULES = r"Software\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_CHILD_PROCESSES, _WIN32_CALLS = "d4f940ab-401b-4efc-aadc-ad5f3c50688a", "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
_SIGNED_ONLY, _NO_MACROS = "3", "4"  # of VBAWarnings


def _texts(path: str, of_machine: bool = False) -> dict[str, str]:
    with suppress(PermissionError):
        return {name.lower(): str(data) for name, (data, _kind) in registry.values(path, of_machine).items()}
    return {}


def _settings(key: str) -> dict[str, str]:
    """The values of an Office registry key. A policy overrides the user's own choice."""
    own, policy = rf"{registry.OFFICE}\{key}", rf"{_POLICIES}\{key}"
    return _texts(own, True) | _texts(own) | _texts(policy) | _texts(policy, True)


def _is_trusted(version: str, add_in: PureWindowsPath) -> bool:
    key = rf"{version}\Excel\Security\Trusted Locations"
    if _settings(key).get("alllocationsdisabled") == "1":
        return False
    for name in {name for root in (registry.OFFICE, _POLICIES) for name in registry.subkeys(rf"{root}\{key}")}:
        place = _settings(rf"{key}\{name}")
        folder = PureWindowsPath(os.path.expandvars(place.get("path", "")))
        if folder == add_in.parent or (place.get("allowsubfolders") == "1" and folder in add_in.parents):
            return True
    return False


def obstacles(version: str, add_in: PureWindowsPath) -> Iterator[str]:
    """The settings that keep the add-in from running in one version of Excel, each with its remedy."""
    security = _settings(rf"{version}\Excel\Security") | _settings(rf"{version}\Common\Security")
    if _settings(rf"{version}\Common").get("vbaoff") == "1":
        yield _("VBA is switched off (VbaOff), so no add-in of this kind can run. Ask the PC's administrator.")
    if "1" in map(security.get, ("disablealladdins", "requireaddinsig", "requirealwaysonmacrosig")):
        yield _("it allows no unsigned add-ins. Change that in File → Options → Trust Center → Add-ins.")
    if security.get("vbawarnings") in (_SIGNED_ONLY, _NO_MACROS) and not _is_trusted(version, add_in):
        yield _(
            "its macro settings silently disable unsigned macros. Add {folder} to File → Options → Trust Center → "
            "Trusted Locations, or ask the PC's administrator to do so."
        ).format(folder=add_in.parent)
    if "1" in map(_texts(_DEFENDER_RULES, True).get, (_CHILD_PROCESSES, _WIN32_CALLS)):
        yield _(
            "Windows Defender forbids Office to start programs or to call libraries, and the add-in needs both. Ask "
            "the PC's administrator to exclude {folder} from the attack surface reduction rules."
        ).format(folder=add_in.parent)
