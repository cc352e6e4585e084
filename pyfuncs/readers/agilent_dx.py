"""Agilent OpenLab CDS injections (.dx): a zip of channel files.

`injection.acmd` is XML that names the sample and the time, and lists each signal with its name, unit,
point count and `TraceId`. A detector's signal is the member `<TraceId>.CH`. Pressure and temperature
traces are `.IT` members and spectra `.UV`; neither is read. agilent_folders.py adds what lies beside the file.
"""

import zipfile
from dataclasses import replace

from pyfuncs.readers import agilent_ch
from pyfuncs.readers.containers import damaged, parse_xml
from pyfuncs.readers.dates import read_stamp
from pyfuncs.readers.model import DataFile, ReadOptions

_INDEX = "injection.acmd"


def recognise(archive: zipfile.ZipFile) -> bool:
    return _INDEX in archive.namelist()


def read(archive: zipfile.ZipFile, options: ReadOptions) -> DataFile:
    index, members = parse_xml(archive.read(_INDEX)), {name.lower(): name for name in archive.namelist()}
    channels, others = [], []
    for signal in index.iter("{*}Signal"):
        name = (signal.findtext("{*}ChannelName") or "").strip()
        member = members.pop(f"{signal.findtext('{*}TraceId')}.ch".lower(), None)
        if member is None and "/Signal" in (signal.findtext("{*}Encoding") or ""):
            raise damaged()
        if member:
            data, count = archive.read(member), (signal.findtext("{*}NumberOfValues") or "").strip()
            if not agilent_ch.recognise(data):
                raise damaged()
            (channel,) = agilent_ch.read(data, options, int(count) if count.isdecimal() else 0).channels
            channels.append(replace(channel, name=name))
        else:
            others.append((signal.findtext("{*}Description") or "").strip() or name)
    stamp = read_stamp(index.findtext(".//{*}RunDateTime") or "", options.day_first)
    volume = " ".join(index.findtext(f".//{{*}}InjectionVolume{part}") or "" for part in ("", "Units"))
    sample = index.findtext(".//{*}SampleName") or ""
    file = DataFile.of_one_run("agilent-dx", channels, sample, stamp, {"injection volume": volume})
    return replace(file, left_out=tuple(dict.fromkeys(filter(None, others))))
