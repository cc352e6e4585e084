"""Runs under Wine in Excel's place: starts the server as the add-in's VBA does, and relays calls as JSON lines."""

import ctypes
import json
import sys

import pythoncom
from win32com.client import VARIANT, Dispatch

OMITTED = -2147352572


class Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_ushort), ("unused", ctypes.c_ushort * 3), ("data", ctypes.c_void_p * 2))


def to_com(value):
    """JSON has lists for arrays, and {"error": n} for error values.

    pywin32 sends every VT_ERROR as "omitted", so a cell's error goes as the integer that the server receives for it.
    """
    if isinstance(value, dict):
        return VARIANT(pythoncom.VT_ERROR if value["error"] == OMITTED else pythoncom.VT_I4, value["error"])
    return tuple(map(to_com, value)) if isinstance(value, list) else value


def main(dll, command):
    result = Variant()
    if ctypes.WinDLL(dll).XLPyDLLActivateAuto(ctypes.byref(result), command.encode("ascii"), 1):
        sys.exit(ctypes.wstring_at(result.data[0]))
    server = Dispatch(pythoncom.ObjectFromAddress(result.data[0], pythoncom.IID_IDispatch))
    for line in sys.stdin:
        name, arguments = json.loads(line)
        # Each item is wrapped, or pywin32 would merge equal tuples into one table.
        items = [
            VARIANT(pythoncom.VT_VARIANT | pythoncom.VT_ARRAY, to_com(one)) if isinstance(one, list) else to_com(one)
            for one in arguments
        ]
        try:
            reply = {"value": server.CallUDF("xladdin.excel.udfs", name, items)}
        except pythoncom.com_error as error:
            reply = {"fault": str(error)}
        print("reply", json.dumps(reply), flush=True)


if __name__ == "__main__":
    main(*json.loads(sys.stdin.readline()))
