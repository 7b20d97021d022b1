"""Designs a controller for a cart whose sampling period varies, and proves that the loop is stable.

The controller samples position and velocity, and its force takes effect at the next sample. It is designed for a
period of 0.2 s, but on a busy processor each period may be 0.1, 0.2 or 0.4 s, in any order. The loop is stable under
every such sequence if and only if the joint spectral radius of its three matrices is below 1.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_discrete_are

import jsr_prove

NOMINAL_PERIOD = Fraction("0.2")
PERIODS = [Fraction("0.1"), NOMINAL_PERIOD, Fraction("0.4")]
#: The cost of force against that of position, from the most aggressive design to the gentlest.
FORCE_COSTS = [0.001, 0.01, 0.1, 1.0]
#: The state is position, velocity and the force that is being applied. A new force replaces the last of these.
INPUT = np.array([[0], [0], [1]])


def plant(period: Fraction) -> NDArray[Any]:
    """One step of a unit mass. The entries are Fractions, so the theorem is about this very model."""
    return np.array([[1, period, period**2 / 2], [0, 1, period], [0, 0, 0]])


def design(force_cost: float) -> NDArray[Any]:
    """The linear-quadratic regulator for the nominal period, rounded to the two decimals that will be programmed."""
    step = plant(NOMINAL_PERIOD).astype(float)
    cost = solve_discrete_are(step, INPUT, np.diag([1.0, 0.0, 0.0]), np.array([[force_cost]]))
    gain = np.linalg.solve(force_cost + INPUT.T @ cost @ INPUT, INPUT.T @ cost @ step)
    return np.array([[Fraction(f"{entry:.2f}") for entry in gain[0]]])


def closed_loops(gain: NDArray[Any]) -> list[NDArray[Any]]:
    return [plant(period) - INPUT @ gain for period in PERIODS]


def main() -> None:
    for force_cost in FORCE_COSTS:
        loops = closed_loops(design(force_cost))
        decision = jsr_prove.prove(loops, below=1, time_limit=10)
        verdict = {True: "stable", False: "unstable", None: "undecided"}[decision.below]
        print(f"force cost {force_cost}: {verdict}")
        if decision.below:
            # The JSR itself is the factor by which the state shrinks in each step, in the worst case and the long run.
            theorem = jsr_prove.prove(loops)
            print(theorem)
            theorem.save("controller.cert.json")
            return
    raise SystemExit("No design was proved stable.")


if __name__ == "__main__":
    main()
