"""Runs the program, relays its progress, and turns its exit status into an exception."""

from __future__ import annotations

import os
import queue
import signal
import subprocess
import sys
import threading
from typing import IO

PROGRAM = os.path.join(
    os.path.dirname(os.path.abspath(__file__)), "bin", "wproof.exe" if sys.platform == "win32" else "wproof")

_TICK = 0.2  # seconds


class Rejected(Exception):
    """The proof is false, damaged, too weak, or about something else."""


class NoVerdict(ValueError):
    """Nothing was proven or rejected: the command refused its input, met a limit, or was stopped."""


def run(arguments: list[str], output: IO[bytes], cwd: str | None, hush: str | None) -> None:
    """Runs the program to its end. Lines of its log that contain hush are not shown."""
    with subprocess.Popen(
        [PROGRAM, *arguments], cwd=cwd, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE,
    ) as child:
        assert child.stderr is not None
        lines: queue.SimpleQueue[str] = queue.SimpleQueue()
        try:
            threading.Thread(target=_read, args=(child.stderr, lines, hush), daemon=True).start()
            last = _relay(child, lines)
        except BaseException:
            _stop(child)
            raise
    if child.returncode == 1 and last.startswith("REJECTED: "):
        raise Rejected(last.removeprefix("REJECTED: "))
    if child.returncode == 2:
        raise NoVerdict(last.removeprefix("wproof: "))
    if child.returncode != 0:
        raise NoVerdict(f"wproof was ended with the status {child.returncode}")


def _read(log: IO[bytes], lines: queue.SimpleQueue[str], hush: str | None) -> None:
    try:
        for line in log:
            if hush is None or hush.encode() not in line:
                lines.put(line.decode(errors="replace"))
    finally:
        lines.put("")


def _relay(child: subprocess.Popen[bytes], lines: queue.SimpleQueue[str]) -> str:
    """Copies the log to sys.stderr, which a notebook shows, and returns its last line.

    A line is held for a moment, since the last one of a failed run belongs in the exception.
    """
    held = last = ""
    while True:
        try:
            line = lines.get(timeout=_TICK)
        except queue.Empty:
            _show(held)
            held = ""
            continue
        if not line:
            if child.wait() == 0:
                _show(held)
            return last.strip()
        _show(held)
        held = last = line


def _show(line: str) -> None:
    if line and sys.stderr is not None:
        print(line, end="", file=sys.stderr, flush=True)


def _stop(child: subprocess.Popen[bytes]) -> None:
    """Lets the program save its work and end. A second Ctrl-C ends it at once."""
    try:
        # A terminal has sent SIGINT already, and after that only SIGHUP does not cut the saving short.
        if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
            child.send_signal(signal.SIGHUP)
        else:
            child.terminate()
        child.wait()
    finally:
        child.kill()
        child.wait()
