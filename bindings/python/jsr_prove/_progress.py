"""The state of a run, and the line that shows it."""

import sys
from typing import NamedTuple

#: A run that ends sooner shows nothing.
_FIRST_LINE_SECONDS = 0.5


class Progress(NamedTuple):
    """The state of a run. Its bounds come from floating point and are NOT certified."""

    seconds: float
    phase: str
    vertices: int
    queue: int
    uncertified_lower: float
    uncertified_upper: float

    def __str__(self) -> str:
        bounds = f"[{self.uncertified_lower:.7g}, {self.uncertified_upper:.7g}]"
        sizes = f", {self.vertices} vertices, queue {self.queue}" if self.vertices else ""
        return f"{self.seconds:.0f} s  not yet certified: {bounds}  {self.phase}{sizes}"


def is_watched() -> bool:
    """Whether standard error goes to a terminal or a notebook."""
    return type(sys.stderr).__module__.startswith("ipykernel") or (sys.stderr is not None and sys.stderr.isatty())


class Line:
    """One line of standard error that is written over. It needs no escape codes, so a notebook shows it too."""

    def __init__(self) -> None:
        self._width = 0

    def show(self, progress: Progress) -> None:
        if progress.seconds < _FIRST_LINE_SECONDS:
            return
        text = str(progress)
        if sys.stderr.isatty():
            import shutil

            # A line that wraps cannot be written over.
            text = text[: shutil.get_terminal_size().columns - 1]
        print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)
        self._width = len(text)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
            self._width = 0
