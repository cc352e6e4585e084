"""The model of Excel with the VBA that xlwings' "Import Functions" writes, calling xlwings' server under Wine."""

import json
import re
import subprocess
import threading
from contextlib import contextmanager

from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import VBAObject, method

from pyfuncs.functions import Omitted
from tests.support.excel_model import Dispatch, Excel, to_python, to_vba
from tests.support.needs import ROOT
from tests.support.wine import windows_path
from xladdin.excel.sources import dll_path


class _Relay(VBAObject):
    def __init__(self, client):
        self.client, self.objects = client, []

    def _sent(self, value):
        if isinstance(value, Dispatch):
            self.objects.append(value)
            return {"object": len(self.objects) - 1, "kind": value._target.vba_type_name}
        return list(map(self._sent, value)) if isinstance(value, tuple) else {} if value is Omitted.ARGUMENT else value

    def _member(self, number, name, arguments, is_call):
        given = [self.objects[one["object"]] if isinstance(one, dict) else one for one in arguments]
        try:
            found = getattr(self.objects[number], name)
            if callable(found) and not is_call:
                return {"is_method": True}
            return {"value": self._sent(found(*given) if callable(found) else found)}
        except (VBARuntimeError, AssertionError):
            return {"is_method": False}

    def send(self, content):
        print(json.dumps(content), file=self.client.stdin, flush=True)
        said = []
        for line in self.client.stdout:
            word, _space, text = line.partition(" ")
            if word == "ask":
                print(json.dumps(self._member(*json.loads(text))), file=self.client.stdin, flush=True)
            elif word == "reply":
                if "fault" in (reply := json.loads(text)):
                    raise VBARuntimeError(1000, reply["fault"])
                return reply["value"]
            said.append(line)
        raise AssertionError("".join(said))

    @method
    def CallUDF(self, module, name, arguments, workbook, caller):
        return to_vba(self.send([name, self._sent(to_python(arguments)), self._sent(to_python(caller))]))


@contextmanager
def plain_xlwings_on(pc, module):
    words = [pc.wine, pc.python, "-I", windows_path(ROOT / "tests/support/wine_plain_client.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(words, env=pc.environment, text=True, **pipes) as client:
        (watchdog := threading.Timer(150, client.kill)).start()
        try:
            excel, relay = Excel(), _Relay(client)
            wrappers = relay.send([str(dll_path(pc.python, 64)), module])
            for_excel = re.sub(r"#Else.*?#End If|#If App .*?Then", "", wrappers, flags=re.DOTALL)
            excel.model.add_module(for_excel, name="xlwings_udfs")
            excel.model.add_module("Public XLPy As Object\nSub Serve(Python)\nSet XLPy = Python\nEnd Sub", name="Own")
            excel.model.run("Serve", relay)
            yield excel
        finally:
            watchdog.cancel()
