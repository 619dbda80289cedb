"""Where a bar shows."""

import contextlib
import os
import struct
import subprocess
import sys
import warnings

import pytest
from support import PAPER

from robust_crt import RobustCRT, simulate

fcntl = pytest.importorskip("fcntl")
pty = pytest.importorskip("pty")
termios = pytest.importorskip("termios")

CODE = RobustCRT(PAPER, level=2)


def command(progress):
    # With no delay, any run is a long one.
    script = (
        "from robust_crt import *; from robust_crt._experiments import progress; "
        f"progress._DELAY_SECONDS = 0; simulate({CODE!r}, 10**5, progress={progress})"
    )
    return [sys.executable, "-c", script]


@pytest.mark.parametrize(("progress", "shown"), [(None, True), (False, False)])
def test_in_a_terminal(progress, shown):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    subprocess.run(command(progress), stderr=theirs, check=True)
    os.close(theirs)
    output = b""
    with contextlib.suppress(OSError):
        output = os.read(ours, 10_000)
    os.close(ours)
    assert (b"trial/s" in output) == shown


@pytest.mark.parametrize(("progress", "shown"), [(None, False), (True, True)])
def test_in_a_pipe(progress, shown):
    done = subprocess.run(command(progress), capture_output=True, check=True)
    assert (done.stdout, b"100%" in done.stderr, bool(done.stderr)) == (b"", shown, shown)


def test_under_pytest_even_a_terminal_stays_quiet(capsys, monkeypatch):
    monkeypatch.setattr("robust_crt._experiments.progress._DELAY_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    simulate(CODE, 10**5)
    assert capsys.readouterr() == ("", "")


class Logger:
    def write(self, text):
        pass

    def flush(self):
        pass


@pytest.mark.parametrize("stream", [None, Logger()])
@pytest.mark.parametrize("progress", [None, True])
def test_stderr_may_be_anything(stream, progress, monkeypatch):
    monkeypatch.delenv("PYTEST_CURRENT_TEST")
    monkeypatch.setattr(sys, "stderr", stream)
    assert simulate(CODE, 100, progress=progress).recovered == 100


def test_bars_leave_the_warning_filters_alone(monkeypatch):
    simulate(CODE, 1, progress=True)
    for name in ("catch_warnings", "simplefilter", "filterwarnings"):
        monkeypatch.setattr(warnings, name, None)
    recovered = simulate(CODE, 100, progress=True).recovered
    monkeypatch.undo()
    assert recovered == 100
