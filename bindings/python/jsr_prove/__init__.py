"""Computes the joint spectral radius (JSR) of a family of matrices, and proves the result.

>>> result = prove([[[1, 1], [0, 1]], [[1, 0], [1, 1]]])
>>> result.status, result.closed_form
('exact', '(1+√5)/2')
>>> verify(result.certificate).sha256 == result.sha256
True
"""

from ._commands import capacity, daubechies, prove, subdivision, verify
from ._native import VERSION, InvalidCertificate
from ._options import Options
from ._progress import Progress
from ._result import Bounds, Result

__version__ = VERSION

__all__ = [
    "Bounds",
    "InvalidCertificate",
    "Options",
    "Progress",
    "Result",
    "capacity",
    "daubechies",
    "prove",
    "subdivision",
    "verify",
]
