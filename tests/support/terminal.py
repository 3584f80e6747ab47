"""Runs a command on a real terminal: a console on Windows, and elsewhere a pty."""

import ctypes
import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

TIME_LIMIT = 180
_COLUMNS, _ROWS = 300, 200


def run_on_terminal(command, **options):
    """The exit status, and the text that the terminal was given."""
    command = [str(word) for word in command]
    if sys.platform != "win32":
        return _run_on_pty(command, **options)
    # This file, as a process with a console of its own, runs the command and reads the screen.
    host = [sys.executable, "-P", Path(__file__), *command]
    flags = subprocess.CREATE_NO_WINDOW
    answer = subprocess.check_output(host, creationflags=flags, timeout=TIME_LIMIT, **options)
    return tuple(json.loads(answer))


def _run_on_pty(command, **options):
    screen, device = os.openpty()
    with subprocess.Popen(command, stdin=device, stdout=device, stderr=device, **options) as child:
        os.close(device)
        shown = b""
        with suppress(OSError):  # how Linux says that the command has ended
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    return child.returncode, shown.decode().replace("\r\n", "\n")


def _run_on_this_console(command):
    import msvcrt

    kernel = ctypes.windll.kernel32
    console = os.open("CONOUT$", os.O_RDWR)
    handle = ctypes.c_void_p(msvcrt.get_osfhandle(console))
    assert kernel.SetConsoleScreenBufferSize(handle, _ROWS << 16 | _COLUMNS)
    status = subprocess.call(command, stdout=console, stderr=console, timeout=TIME_LIMIT - 10)
    rows = []
    for row in range(_ROWS):
        text, count = ctypes.create_unicode_buffer(_COLUMNS + 1), ctypes.c_uint32()
        kernel.ReadConsoleOutputCharacterW(handle, text, _COLUMNS, row << 16, ctypes.byref(count))
        rows.append(text.value.rstrip())
    return status, "\n".join(rows).rstrip()


if __name__ == "__main__":
    print(json.dumps(_run_on_this_console(sys.argv[1:])))
