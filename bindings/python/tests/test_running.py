"""Progress, Ctrl-C, threads and processes."""

import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import jsr_prove
from jsr_prove import _native, _progress, _waiting


def press_ctrl_c(*_):
    signal.raise_signal(signal.SIGINT)


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """A shell starts a background job with the signal ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def test_ctrl_c_returns_certified_bounds(hard, capsys):
    result = jsr_prove.prove(hard, progress=press_ctrl_c)
    assert (result.status, result.interrupted, result.stopped) == ("bounds", True, "the search was interrupted")
    assert 0 < result.lower < result.upper == jsr_prove.verify(result.certificate, family=hard).upper
    assert "interrupted" in capsys.readouterr().err


def test_a_second_ctrl_c_raises(hard, golden, monkeypatch):
    monkeypatch.setattr(_waiting, "finish", press_ctrl_c)
    with pytest.raises(KeyboardInterrupt):
        jsr_prove.prove(hard, progress=press_ctrl_c)
    assert jsr_prove.prove(golden).status == "exact"


def test_ctrl_c_stops_a_loop_of_short_proofs(golden, monkeypatch):
    presses = iter([press_ctrl_c])
    wait = _waiting._wait
    monkeypatch.setattr(_waiting, "_wait", lambda run: next(presses, wait)(run))
    with pytest.raises(KeyboardInterrupt):
        jsr_prove.prove(golden)


def test_an_observer_sees_progress_and_its_exception_passes(hard):
    def observe(progress):
        raise LookupError(progress)

    with pytest.raises(LookupError) as caught:
        jsr_prove.prove(hard, progress=observe)
    progress = caught.value.args[0]
    assert 0 <= progress.uncertified_lower <= progress.uncertified_upper
    assert "not yet certified" in str(progress)


def test_the_line_of_progress_is_labelled_and_cleared(hard, capsys, monkeypatch):
    show = _progress.Line.show
    monkeypatch.setattr(_progress, "_FIRST_LINE_SECONDS", 0)
    monkeypatch.setattr(_progress.Line, "show", lambda line, progress: press_ctrl_c(show(line, progress)))
    jsr_prove.prove(hard, progress=True)
    _, shown, blank, _ = capsys.readouterr().err.split("\r")
    assert "not yet certified: [" in shown
    assert blank == " " * len(shown)


def test_only_a_verbose_call_writes_to_a_pipe(golden, capfd):
    jsr_prove.prove(golden)
    jsr_prove.prove(golden, verbose=1)
    assert "the search ends" in capfd.readouterr().err
    jsr_prove.prove(golden)
    assert capfd.readouterr() == ("", "")


def test_python_runs_while_a_call_waits(golden):
    """The call can end only if another thread feeds it, and that thread can start only if the GIL is released."""
    certificate = jsr_prove.prove(golden).certificate
    os.mkfifo("pipe")
    go = threading.Event()
    feeder = threading.Thread(target=lambda: go.wait() and Path("pipe").write_bytes(certificate))
    feeder.start()
    run = _native.verify("pipe", None, [])
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        go.set()
        answer = run.wait(60)
    finally:
        sys.setswitchinterval(interval)
        feeder.join()
    assert answer.certificate == certificate


def scalar_family(value):
    return jsr_prove.prove([[[value, 0], [1, 0]]])


def test_calls_from_several_threads():
    with ThreadPoolExecutor(4) as pool:
        assert [result.closed_form for result in pool.map(scalar_family, range(1, 21))] == list(map(str, range(1, 21)))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_calls_from_forked_processes():
    before = scalar_family(2)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(scalar_family, [2, 2]).get(timeout=60) == [before, before]
