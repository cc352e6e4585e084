"""Keeping a released import path alive after its module has moved. It loads nothing heavy, so any package may."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType


@dataclass(frozen=True)
class _MovedModules:
    package: str
    moved: Mapping[str, str]

    def find_spec(self, name: str, *_where: object) -> ModuleSpec | None:
        package, _dot, old = name.partition(".")
        if package != self.package or old not in self.moved:
            return None
        return ModuleSpec(name, self, is_package=not self.moved[old])  # type: ignore[arg-type]

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if new := self.moved[module.__name__.partition(".")[2]]:
            sys.modules[module.__name__] = import_module(f"{self.package}.{new}")


def keep_importable(package: str, moved: Mapping[str, str]) -> None:
    """Give each old path within a package the very module that its new one has. A folder that is gone has none."""
    sys.meta_path.append(_MovedModules(package, moved))
