"""The rules that compare the files' headers with the protocol: the detector, the volume and the concentration."""

import re
from collections.abc import Sequence
from contextlib import suppress

from pyfuncs.detectors import GAS_DETECTORS, LIQUID_DETECTORS, names_detector, other_detectors
from pyfuncs.errors import XlchromError
from pyfuncs.layers import Layer
from pyfuncs.quantities import parse_quantity
from pyfuncs.roles import UNICHROM_ROLES, Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import MEASURED, Found, Outcome, doubt
from pyfuncs.similarity import channel_of, is_other_channel
from pyfuncs.typed import figure_words
from workbooks.form import Form

_SAME, _NOMINAL = 0.02, 1.5
_CONCENTRATION = re.compile(r"(?i)\d+(?:[.,]\d+)? ?(?:[mµμun]?g|м?к?г|нг)/(?:m?l|м?л|[дс]м[3³])(?!\w)")


def other_volume(volume_ul: float | None, evidence: Evidence, syringe_ul: float = 0.0) -> Found | None:
    """Finds an injection volume in the headers that differs from the protocol's.

    A sample of `syringe_ul` or more is dosed by a loop. A smaller volume in the header is then only the program's
    default, and is ignored.
    """
    layers = [evidence.signal(Role.TRIAL), *(one for series in evidence.series.values() for one in series.signals)]
    stated = {one.source.header.volume_ul for one in layers if one}
    if not volume_ul:
        return None
    others = sorted(x for x in stated if x and abs(x / volume_ul - 1) > _SAME and not x < syringe_ul <= volume_ul)
    theirs, ours = " и ".join(figure_words(x, is_exact=True) for x in others), figure_words(volume_ul, is_exact=True)
    return (
        Found({"term": f"в файлах записан объём {theirs} мкл, а в протоколе {ours}"}, cell="volume") if others else None
    )


def other_concentration(mg_per_litre: float | None, evidence: Evidence) -> Found | None:
    """Finds a concentration in a sample's name, as in «антрацен 10 мг/л», that is far from the protocol's."""
    names = sorted({one.source.sample for series in evidence.series.values() for one in series.signals})
    for name, match in ((name, _CONCENTRATION.search(name)) for name in names):
        with suppress(XlchromError):
            stated = parse_quantity(match[0], "мг/дм³") if match else 0.0
            if stated and mg_per_litre and not 1 / _NOMINAL <= stated / mg_per_litre <= _NOMINAL:
                ours = figure_words(float(f"{mg_per_litre:.3g}"), is_exact=True)
                return Found({"term": f"проба названа «{name}», а в протоколе {ours} мг/дм³"}, cell="concentration")
    return None


@doubt(
    "other_detector",
    "канал в файлах, {channel}, похож на другой детектор или ион, а не на {wanted}",
    "Проверьте канал, а на листе «Ввод» — тип детектора и режим для пиков",
    [MEASURED],
)
def other_detector(form: Form, evidence: Evidence) -> Outcome:
    """The channel is another detector's or another ion's. Liquid detectors are told apart only by kind."""
    if (setup := form.setup(evidence)) is None:
        return None
    own, names = setup.detector, setup.detector.channel_words
    listed = ((one.name, *one.aliases) for one in form.procedure.detectors)
    ours, theirs = other_detectors(names, (*listed, *GAS_DETECTORS) if own.response else LIQUID_DETECTORS)
    singles = (one for one in evidence.beside_the_series if one.has_signal)
    layers = [*singles, *(one for series in evidence.series.values() for one in series.signals)]
    channels = sorted({channel_of(one) for one in layers}) if len(ours) > len(names) else []
    if foreign := [one for one in channels if names_detector(one, theirs) and not names_detector(one, ours)]:
        return Found({"channel": ", ".join(foreign), "wanted": own.name}, cell="detector")
    mode = evidence.text("mode") if "mode" in evidence.cells else ""
    return _other_ion(mode or (setup.conditions.mode if setup.conditions else ""), layers)


def _other_ion(mode: str, layers: Sequence[Layer]) -> Found | None:
    """The protocol prints the mode, so a mass detector's recordings must be of the ion that it names."""
    if not re.search("(?i)m/z|м/з", mode):
        return None
    from pyfuncs.readers.channels import is_total_current  # the readers load slowly
    from pyfuncs.readers.spectra import ion_in, ion_name, ion_of_mode, is_same_ion

    ion = ion_of_mode(mode)
    channels = sorted({one.source.channel for one in layers}) if ion else []
    others = [one for one in channels if (not is_same_ion(ion_in(one), ion) if ion_in(one) else is_total_current(one))]
    details = {"channel": ", ".join(others), "wanted": f"заданный режимом для пиков: {ion_name(ion)}"}
    return Found(details, cell="mode") if others else None


@doubt(
    "other_channel",
    "{runs}: не тот канал, что в остальных хроматограммах",
    "Загрузите эти файлы снова с нужным каналом",
)
def other_channel(evidence: Evidence) -> Outcome:
    """Checks the channel of the roles, such as linearity, that no other rule compares with the series."""
    roles = {n: role for role, own in evidence.layers.items() for n in own if role is not Role.REFERENCE}
    layers = {n: one for n in sorted(roles) if (one := evidence.record.layers.get(n)) and one.has_signal}
    model = next((one for n, one in layers.items() if roles[n].has_control_peak), None)
    odd = [n for n, x in layers.items() if roles[n] not in UNICHROM_ROLES and model and is_other_channel(x, model)]
    return bool(odd) and Found({"runs": evidence.called(odd)}, {roles[number].key for number in odd})
