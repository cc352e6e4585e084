"""The volume that the files' headers state, against the one that the protocol prints."""

from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found
from pyfuncs.typed import figure_words

_SAME = 0.02


def other_volume(volume_ul: float | None, evidence: Evidence, syringe_ul: float = 0.0) -> Found | None:
    """Above `syringe_ul` a sample is dosed by a loop, and a header that is under it only has its program's default."""
    layers = [evidence.signal(Role.TRIAL), *(one for series in evidence.series.values() for one in series.signals)]
    stated = {one.source.header.volume_ul for one in layers if one}
    if not volume_ul:
        return None
    others = sorted(x for x in stated if x and abs(x / volume_ul - 1) > _SAME and not x < syringe_ul <= volume_ul)
    theirs, ours = " и ".join(figure_words(x, is_exact=True) for x in others), figure_words(volume_ul, is_exact=True)
    return (
        Found({"term": f"в файлах записан объём {theirs} мкл, а в протоколе {ours}"}, cell="volume") if others else None
    )
