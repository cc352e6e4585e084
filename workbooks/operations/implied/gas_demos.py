"""For the demo: a typical sample, mode and signal for each kind of gas detector."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from workbooks.form.procedure import Detector


@dataclass(frozen=True)
class Usual:
    """A typical detector. `height` and `noise_limit` are in `unit`. The limits are made up for the demo."""

    substances: Sequence[str]
    unit: str
    height: float
    noise_limit: float
    detection_limit: float
    settings: Mapping[str, str]


def _mode(solvent: str, concentration: str, volume: str, injector: int, oven: int, detector: int) -> dict[str, str]:
    sample = {"solvent": solvent, "concentration": concentration, "volume": volume, "flow": "29"}
    temperatures = {"injector": injector, "oven": oven, "detector": detector}
    return sample | {f"{part}_temperature": str(degrees) for part, degrees in temperatures.items()}


_ALKANES, _PROPANE = ("пропан", "бутан", "пентан"), _mode("гелии", "0.00825", "0.325", 150, 80, 150)
_FID = Usual(_ALKANES, "nA", 1.7, 3e-5, 5e-12, _PROPANE | {"air_flow": "300", "hydrogen_flow": "30"})
_METAPHOS = _mode("гексане", "0.01", "0.001", 250, 190, 320) | {"air_flow": "200", "hydrogen_flow": "12"}
_NPD = Usual(("метафос", "карбофос", "фозалон"), "nA", 0.05, 6e-5, 3e-13, _METAPHOS)
_BY_RESPONSE = {
    "concentration": Usual(_ALKANES, "mV", 0.6, 1e-3, 2e-9, _PROPANE),
    "element": _NPD,
}
_BY_NAME = {
    "ECD": Usual(
        ("линдан", "альдрин", "ДДТ"), "nA", 0.04, 2e-4, 3e-14, _mode("гексане", "0.00002", "0.001", 250, 210, 300)
    ),
    "PID": Usual(
        ("бензол", "толуол", "ксилол"), "nA", 0.5, 1e-4, 1e-12, _mode("нонане", "0.02", "0.001", 150, 80, 170)
    ),
    "FPD": replace(
        _NPD,
        height=15,
        noise_limit=0.05,
        detection_limit=5e-13,
        settings=_METAPHOS | {"detector_temperature": "175", "air_flow": "80", "hydrogen_flow": "140"},
    ),
}


def usual_for(detector: Detector) -> Usual:
    named = (_BY_NAME[name] for name in (detector.name, *detector.aliases) if name in _BY_NAME)
    return next(named, _BY_RESPONSE.get(detector.response, _FID))
