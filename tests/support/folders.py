"""Folders of small recordings, and the roles that are found in them."""

from datetime import timedelta
from functools import cache

import numpy as np

from pyfuncs import Trace
from pyfuncs.layers import Record
from tests.support.jobs import START
from tests.support.signals import gaussian, write_table
from workbooks.procedures import find_procedure
from xladdin.commands.entries.inputs import set_inputs
from xladdin.commands.filling import Filling
from xladdin.commands.folder.contents import Folder
from xladdin.commands.folder.sorting import completed
from xladdin.file.templates import blank_book

PROPANE = ((40, 4, 50),)


@cache
def book(detector="ПИД"):
    set_inputs(blank := blank_book(find_procedure("stb-1287")), {"detector": detector})
    return blank


def put(path, hours, peaks=PROPANE, length_s=80):
    times = np.arange(0, length_s, 0.2)
    noise = np.random.default_rng(list(str(path.relative_to(path.parents[1])).encode())).normal(0, 0.005, times.size)
    signal = 10 + noise + sum(gaussian(times, *peak) for peak in peaks)
    head = "" if hours is None else f"# Injected: {START + timedelta(hours=hours)}\n"
    return write_table(path, Trace(signal, 0.2, unit="pA"), head)


def series(folder, stem, hours, count=10, **more):
    for n in range(count):
        put(folder / f"{stem}{n + 1}.csv", None if hours is None else hours + n / 10, **more)


def found(folder, record=None, detector="ПИД", **given):
    filling, _summary, said = completed(book(detector), Folder(folder), Filling(**given), record or Record())
    files = {
        role: [getattr(one, "source", None) and one.source.file for one in own] for role, own in filling.roles.items()
    }
    return {role.key: (names[0], len(names)) for role, names in files.items()}, filling.peaks, said
