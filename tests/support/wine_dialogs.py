"""Runs under Wine: opens each of the add-in's dialogs, works it as a user would, and prints the answers."""

import json
import threading
import time

import win32con
import win32gui

from pyfuncs.plots.canvas import Canvas
from xladdin.excel import dialogs


def worked(dialog, button, act=lambda field: None):
    def user():
        for _try in range(200):
            time.sleep(0.05)
            try:
                window = win32gui.FindWindow("#32770", dialogs.TITLE)
            except win32gui.error:
                continue
            if window and win32gui.IsWindowVisible(window):
                act(window)
                win32gui.PostMessage(window, win32con.WM_COMMAND, button, 0)
                return

    threading.Thread(target=user, daemon=True).start()
    return dialog()


def second_line(window):
    win32gui.SendMessage(win32gui.GetDlgItem(window, dialogs.FIELD), win32con.LB_SETCURSEL, 1, 0)


def third_line_too(window):
    win32gui.SendMessage(win32gui.GetDlgItem(window, dialogs.FIELD), win32con.LB_SETSEL, 1, 2)


if __name__ == "__main__":
    answers = [
        worked(lambda: dialogs.choose(0, "Какой пик?", ["первый", "второй"]), win32con.IDOK, second_line),
        worked(lambda: dialogs.choose(0, "Какой пик?", ["а", "б", "в"], 2, Canvas(420, 150).png()), win32con.IDOK),
        worked(lambda: dialogs.choose(0, "Какой пик?", ["первый"]), win32con.IDCANCEL),
        worked(lambda: dialogs.ask(0, "Имя:", "пропан"), win32con.IDOK),
        worked(lambda: dialogs.confirm(0, "Заменить?"), win32con.IDYES),
        worked(lambda: dialogs.confirm(0, "Заменить?"), win32con.IDNO),
        worked(lambda: dialogs.tick(0, "Какие?", ["а", "б", "в"], [0]), win32con.IDOK, third_line_too),
        worked(lambda: dialogs.tick(0, "Какие?", ["а"], [0]), win32con.IDCANCEL),
    ]
    print(json.dumps(answers))
