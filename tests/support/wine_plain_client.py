"""Runs under Wine in the place of an Excel with xlwings' own add-in. It gets xlwings' wrappers for a module, starts
xlwings' server, and relays calls as JSON lines. Excel's objects are stand-ins, whose members the other side answers.
"""

import ctypes
import importlib
import io
import json
import os
import sys
import tempfile
from types import SimpleNamespace

import pythoncom
import winerror
from win32com.client import VARIANT, Dispatch
from win32com.server import policy, util
from win32com.server.exception import COMException

OMITTED, RANGE = -2147352572, "{00020846-0000-0000-C000-000000000046}"


class Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_ushort), ("unused", ctypes.c_ushort * 3), ("data", ctypes.c_void_p * 2))


def type_information():
    """xlwings knows a Range by the identifier of its type."""
    library = pythoncom.CreateTypeLib2(1, tempfile.mktemp(".tlb"))
    for name, identifier in (("Range", pythoncom.MakeIID(RANGE)), ("Other", pythoncom.CreateGuid())):
        library.CreateTypeInfo(name, pythoncom.TKIND_DISPATCH).SetGuid(identifier)
    return library.QueryInterface(pythoncom.IID_ITypeLib)


TYPES = type_information()


class WithType(policy.DynamicPolicy):
    def _GetTypeInfoCount_(self):
        return 1

    def _GetTypeInfo_(self, index, locale):
        return 0, TYPES.GetTypeInfo(0 if self._obj_.kind == "Range" else 1)


class StandIn:
    def __init__(self, number, kind):
        self.number, self.kind = number, kind

    def _dynamic_(self, name, locale, flags, arguments):
        if name == "CLSID":
            return RANGE
        say("ask", [self.number, name, list(map(to_json, arguments)), bool(flags & pythoncom.DISPATCH_METHOD)])
        answer = json.loads(sys.stdin.readline())
        if "value" not in answer:
            raise COMException(scode=winerror.DISP_E_BADPARAMCOUNT if answer["is_method"] else winerror.E_FAIL)
        return to_com(answer["value"])


def to_json(value):
    return {"object": util.unwrap(value).number} if type(value).__name__ == "PyIDispatch" else value


def to_com(value):
    if isinstance(value, dict) and "object" in value:
        return util.wrap(StandIn(value["object"], value["kind"]), usePolicy=WithType)
    if isinstance(value, dict):
        return VARIANT(pythoncom.VT_ERROR, OMITTED)
    return list(map(to_com, value)) if isinstance(value, list) else value


def say(word, content):
    print(word, json.dumps(content), flush=True)


def main(dll, module):
    from xladdin.excel.com_cache import use_own_cache

    use_own_cache()
    from xlwings import udfs

    wrappers = io.StringIO()
    udfs.generate_vba_wrapper(module, importlib.import_module(module), wrappers, SimpleNamespace(Name="Книга.xlsm"))
    say("reply", {"value": wrappers.getvalue()})
    for name in ("TEMP", "TMP", "USERPROFILE"):  # the DLL spoils the Cyrillic in them; only our own server mends that
        os.environ[name] = sys.prefix
    result, command = Variant(), f"{sys.executable} -c \"import xlwings; xlwings.serve('$(CLSID)')\""
    if ctypes.WinDLL(dll).XLPyDLLActivateAuto(ctypes.byref(result), command.encode("ascii"), 1):
        sys.exit(ctypes.wstring_at(result.data[0]))
    server = Dispatch(pythoncom.ObjectFromAddress(result.data[0], pythoncom.IID_IDispatch))
    for line in sys.stdin:
        name, arguments, caller = json.loads(line)
        try:
            say("reply", {"value": server.CallUDF(module, name, list(map(to_com, arguments)), None, to_com(caller))})
        except pythoncom.com_error as error:
            say("reply", {"fault": str(error.excepinfo[2] if error.excepinfo else error)})


if __name__ == "__main__":
    main(*json.loads(sys.stdin.readline()))
