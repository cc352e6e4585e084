"""A person at an X screen, with a mouse and a keyboard."""

import os
import subprocess
import time

from tests.support.needs import program


def until(condition, what):
    for _try in range(300):
        if found := condition():
            return found
        time.sleep(0.1)
    raise AssertionError(f"waited in vain for {what}")


class User:
    """There is no window manager, so the user gives each window the focus."""

    def __init__(self, display):
        self.environment = os.environ | {"DISPLAY": display, "LC_ALL": "C.UTF-8"}

    def __call__(self, *words):
        command = [program("xdotool"), *map(str, words)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=30).stdout.split()

    def windows(self, title):
        return self("search", "--onlyvisible", "--name", title)

    def at(self, title):
        window = until(lambda: self.windows(title), title)[-1]
        time.sleep(0.5)
        self("windowfocus", window, "mousemove", "--window", window, 300, 200)
        return window

    def answer(self, *keys):
        """Press keys in xlchrom's dialog, and wait until it has gone."""
        window = self.at("^xlchrom$")
        self("key", "--delay", 40, *keys)
        until(lambda: window not in self.windows("^xlchrom$"), "the dialog to close")

    def type_line(self, text):
        """Without a Russian layout xdotool would remap a key for each letter, and a busy Calc would lose some."""
        if not text.isascii():
            subprocess.run([program("setxkbmap"), "us,ru"], env=self.environment, check=True, timeout=30)
            time.sleep(0.5)
        self("type", "--delay", 30, text)
        self("key", "Return")
