"""Our peak areas, and a peer's, against the vendors' own, over the real files in ../shared.

    python benchmarks/integration_accuracy.py

A vendor's peak is matched when the apexes lie within half the half-width and two samples. Isolated peaks are those
that the two expected.json mark as fair ground truth.
"""

import json
import statistics
from collections.abc import Iterator, Sequence

from peer import peer_peaks
from timing import CHROMATOGRAMS, SHARED

from pyfuncs import Peak, Trace, find_peaks
from pyfuncs.readers import read_run

Wanted = tuple[float, float, bool]
"""A vendor's time and area, and whether the peak is isolated."""


def vendors_peaks() -> Iterator[tuple[Trace, list[Wanted]]]:
    for folder in (CHROMATOGRAMS, SHARED / "faults/files"):
        for file, expected in json.loads((folder / "expected.json").read_text(encoding="utf-8"))["files"].items():
            for number, channel in enumerate(expected.get("channels", ())):
                wanted = [(one["rt_s"], one["area"], True) for one in channel.get("isolated_peaks", ())]
                table = channel.get("vendor_peak_table") or {}
                if scale := table.get("area_to_signal_unit_times_s"):
                    sized = (one for one in table["peaks"] if one.get("area"))
                    wanted += [(one["rt_s"], scale * one["area"], bool(one.get("isolated"))) for one in sized]
                if wanted:
                    yield read_run(folder / file).channels[number].trace, wanted


def error_percent(peaks: Sequence[Peak], wanted: Wanted, dt_s: float) -> float | None:
    time_s, area, _isolated = wanted
    found = min(peaks, key=lambda peak: abs(peak.time_s - time_s), default=None)
    is_matched = found and abs(found.time_s - time_s) <= found.half_width_s / 2 + 2 * dt_s
    return abs(100 * (abs(found.area / area) - 1)) if found and is_matched else None


def main() -> None:
    channels = list(vendors_peaks())
    for program, integrate in (("xlchrom", find_peaks), ("openreadout", peer_peaks)):
        errors: dict[bool, list[float | None]] = {True: [], False: []}
        for trace, wanted in channels:
            peaks = integrate(trace)
            for one in wanted:
                errors[one[2]].append(error_percent(peaks, one, trace.dt_s))
        for isolated, group in errors.items():
            matched = [error for error in group if error is not None]
            print(
                f"{program}, {'isolated' if isolated else 'other'}: {len(matched)} of {len(group)} matched; "
                f"{sum(error <= 10 for error in matched)} within 10 %; "
                f"area error: median {statistics.median(matched):.2f} %, greatest {max(matched):.2f} %"
            )


if __name__ == "__main__":
    main()
