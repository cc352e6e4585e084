import base64
import hashlib
import zlib
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyfuncs import Peak, store
from pyfuncs.errors import StoreError
from pyfuncs.layers import Record, Source
from pyfuncs.peaks.naming import PeakName
from tests.support.signals import gaussian, layer_of, sampled


def sample_record():
    layer = replace(
        layer_of(sampled(lambda t: gaussian(t, 100, 5))),
        source=Source("=ввод 1.cdf", "ab" * 32, "aia-cdf", "FID", "проба", datetime(2026, 1, 2, 3, 4, 5)),
        file_peaks=(Peak(100.0, 1.0, 5.3),),
        properties={"колонка": "SE-30", "length": 2.0},
    )
    record = Record({2: layer, 4: replace(layer, stand_in=True)}, {"timeunit": "min"}, (PeakName("пропан", 100),))
    record.name_peaks(2)
    record.note("load", 4, file="=ввод 1.cdf")
    return record


CELLS = store.pack(sample_record())


def test_a_record_comes_back_whole_and_bit_for_bit():
    record = sample_record()
    head, *cells = store.pack(record)
    back = store.unpack(head, cells)
    assert (back.properties, back.names, back.journal) == (record.properties, record.names, record.journal)
    for number, layer in record.layers.items():
        other = back.layers[number]
        assert other.raw.signal.tobytes() == layer.raw.signal.tobytes()
        assert (other.source, other.peaks, other.properties) == (layer.source, layer.peaks, layer.properties)
        assert (other.raw.dt_s, other.unit, other.stand_in) == (0.1, "nA", layer.stand_in)
        assert np.isnan(other.file_peaks[0].half_width_s)
    assert store.pack(back) == [head, *cells]


def test_cells_are_short_and_none_looks_like_a_formula():
    assert len(CELLS) > 2
    assert all(len(cell) <= 8000 and cell[0].isalpha() for cell in CELLS)


@given(st.data())
def test_any_changed_or_lost_character_is_refused(data):
    cells = list(CELLS)
    row = data.draw(st.integers(0, len(cells) - 1))
    at = data.draw(st.integers(1, len(cells[row]) - 5))
    new = data.draw(st.sampled_from(["", "A", "7", "/", "я"]).filter(lambda new: new != cells[row][at]))
    cells[row] = cells[row][:at] + new + cells[row][at + 1 :]
    with pytest.raises(StoreError):
        store.unpack(cells[0], cells[1:])


def test_a_lost_cell_is_refused():
    with pytest.raises(StoreError, match="damaged"):
        store.unpack(CELLS[0], [None, *CELLS[2:]])


def test_a_newer_format_is_refused_by_name():
    with pytest.raises(StoreError, match="newer xlchrom"):
        store.unpack(CELLS[0].replace("/2/", f"/{store.FORMAT + 1}/", 1), CELLS[1:])


def sealed(data):
    body = zlib.compress(data)
    return f"xlchrom-store/1/1/{hashlib.sha256(body).hexdigest()}", ["x" + base64.b64encode(body).decode()]


@given(st.data())
def test_a_wrong_body_under_a_right_digest_is_refused_or_read_but_never_crashes(data):
    plain = bytearray(zlib.decompress(base64.b64decode("".join(cell[1:] for cell in CELLS[1:]))))
    plain[data.draw(st.integers(0, 2500))] = data.draw(st.sampled_from(b'0 9"[{-e\xff'))
    try:
        record = store.unpack(*sealed(bytes(plain)))
    except StoreError:
        return
    assert all(len(layer.raw) == 3000 for layer in record.layers.values())


def test_a_body_that_unpacks_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(store, "MAX_BYTES", 10**6)
    with pytest.raises(StoreError, match="over 1 MB"):
        store.unpack(*sealed(bytes(2 * 10**6)))
