"""The variance over circuits of growing width, and how fast it decays."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import linear_regression

from verifier.calculus.plateaus.numbers import Number, binary_log
from verifier.errors import InputError, Undecided


@dataclass(frozen=True)
class Row:
    """One circuit's variance, or else the `error` that stopped it."""

    name: str
    qubits: int | None = None
    parameter: str | None = None
    variance: Number | None = None
    error: InputError | Undecided | None = None


@dataclass(frozen=True)
class Fit:
    """The least-squares line log₂(variance) = intercept + slope·qubits."""

    slope: float
    intercept: float
    points: int
    worst: float  # the largest residual

    @property
    def decay(self) -> float:
        """The factor by which each further qubit multiplies the variance."""
        return float(2**self.slope)


@dataclass(frozen=True)
class Scan:
    rows: Sequence[Row]

    def points(self) -> list[tuple[int, float]]:
        """The qubits and log₂(variance) of each row whose variance is not zero."""
        return [(r.qubits, binary_log(r.variance)) for r in self.rows if r.qubits and r.variance]

    @property
    def fit(self) -> Fit | None:
        """None without non-zero variances at two widths."""
        points = self.points()
        if len({qubits for qubits, _ in points}) < 2:
            return None
        slope, intercept = linear_regression(*zip(*points, strict=True))
        worst = max(abs(height - intercept - slope * qubits) for qubits, height in points)
        return Fit(slope, intercept, len(points), worst)

    def svg(self, title: str = "") -> str:
        """The variances and the fitted line, on a logarithmic axis."""
        from verifier.calculus.plateaus.plot import plot

        return plot(self, title)

    def _repr_svg_(self) -> str:
        return self.svg()
