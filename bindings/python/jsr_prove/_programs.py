"""The programs jsr-prove and jsr-verify, as the wheel installs them."""

import signal
import sys

from . import _native


def prover() -> int:
    _leave_ctrl_c_to_the_program()
    return _native.run_prover(sys.argv)


def verifier() -> int:
    _leave_ctrl_c_to_the_program()
    return _native.run_verifier(sys.argv)


def _leave_ctrl_c_to_the_program() -> None:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
