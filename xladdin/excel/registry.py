"""Excel's list of add-ins to load: the values OPEN, OPEN1, OPEN2… under each version's Options key.

Excel stops at the first missing number, so the list is always written without gaps.
"""

import re
import sys
from collections.abc import Callable
from pathlib import PureWindowsPath
from typing import Any

OFFICE = r"Software\Microsoft\Office"
NEWEST = "16.0"
_OLDEST = 14  # Excel 2010
_OPEN = re.compile(r"OPEN(\d*)", re.IGNORECASE)

winreg: Any = None
if sys.platform == "win32":
    import winreg


def values(path: str, of_machine: bool = False) -> dict[str, tuple[Any, int]]:
    """A key of the current user, or of the machine: each value's data and type. Empty if there is no such key."""
    try:
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE if of_machine else winreg.HKEY_CURRENT_USER, path) as key:
            listed = (winreg.EnumValue(key, place) for place in range(winreg.QueryInfoKey(key)[1]))
            return {name: (data, kind) for name, data, kind in listed}
    except FileNotFoundError:
        return {}


def subkeys(path: str) -> list[str]:
    try:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, path) as key:
            return [winreg.EnumKey(key, place) for place in range(winreg.QueryInfoKey(key)[0])]
    except FileNotFoundError:
        return []


def excel_versions() -> list[str]:
    """The versions of Excel, from 2010 on, that this user has run."""
    versions = [name for name in subkeys(OFFICE) if re.fullmatch(r"\d+\.0", name) and float(name) >= _OLDEST]
    return [version for version in versions if "excel" in map(str.lower, subkeys(rf"{OFFICE}\{version}"))]


def _options(version: str) -> str:
    return rf"{OFFICE}\{version}\Excel\Options"


def _entries(version: str) -> dict[str, tuple[Any, int]]:
    found = {name: value for name, value in values(_options(version)).items() if _OPEN.fullmatch(name)}
    return dict(sorted(found.items(), key=lambda item: int(item[0][4:] or 0)))


def path_of(entry: object) -> PureWindowsPath:
    """The file in an entry such as `/R "C:\\folder\\name.xla"`."""
    return PureWindowsPath(re.sub(r"^(\s*/\w\s+)+", "", str(entry)).strip().strip('"'))


def registered(version: str) -> list[PureWindowsPath]:
    return [path_of(data) for data, _kind in _entries(version).values()]


def is_reachable(version: str) -> bool:
    """Whether Excel reads the whole list, which it does if the entries' numbers have no gap."""
    return [int(name[4:] or 0) for name in _entries(version)] == list(range(len(_entries(version))))


def change(version: str, drop: Callable[[PureWindowsPath], bool], add: str = "") -> None:
    """Drop some entries and append one. The others keep their text, type and order."""
    old = _entries(version)
    kept = [value for value in old.values() if not drop(path_of(value[0]))]
    if len(kept) == len(old) and not add:
        return
    if add:
        kept.append((f'/R "{add}"', winreg.REG_SZ))
    new = {f"OPEN{place or ''}": value for place, value in enumerate(kept)}
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, _options(version)) as key:
        for name, (data, kind) in new.items():
            winreg.SetValueEx(key, name, 0, kind, data)
        for name in old:
            if name.upper() not in new:
                winreg.DeleteValue(key, name)
