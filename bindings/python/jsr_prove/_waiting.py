"""Waiting for a run, while showing its progress and answering Ctrl-C."""

import sys
import time
from collections.abc import Callable

from ._native import Answer, Run
from ._progress import Progress

#: How long Ctrl-C may go unanswered, and how often progress is told.
_SPELL_SECONDS = 0.1


def finish(run: Run) -> Answer:
    """For work that has nothing to give until it ends. Ctrl-C raises KeyboardInterrupt."""
    return _watch(run, None, time.monotonic())


def finish_proof(run: Run, observer: Callable[[Progress], object] | None) -> tuple[Answer, bool]:
    """Returns the answer, and whether Ctrl-C cut the search short. A second Ctrl-C raises KeyboardInterrupt."""
    began = time.monotonic()
    try:
        # In the first spell Ctrl-C raises as usual. Otherwise it could never stop a loop of short proofs.
        if answer := _wait(run):
            return answer, False
        try:
            return _watch(run, observer, began), False
        except KeyboardInterrupt:
            run.interrupt()
            return finish(run), True
    finally:
        # After an exception, nobody is waiting for the search any more.
        run.interrupt()


def _watch(run: Run, observer: Callable[[Progress], object] | None, began: float) -> Answer:
    while not (answer := _wait(run)):
        if observer and (state := run.progress()):
            observer(Progress(time.monotonic() - began, *state))
    return answer


def _wait(run: Run) -> Answer | None:
    answer = run.wait(_SPELL_SECONDS)
    if lines := run.take_log():
        print(lines, end="", file=sys.stderr, flush=True)
    return answer
