"""The exact variance: plans every contraction, refuses what is too large, and then runs them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, combinations_with_replacement

from verifier import limits
from verifier.calculus.plateaus.lanes import Array, Lanes
from verifier.calculus.plateaus.network import network
from verifier.calculus.plateaus.numbers import Number, minus_square, real_value
from verifier.calculus.plateaus.observables import Observable
from verifier.calculus.plateaus.parameters import interfering, light_cone, parameters, shape
from verifier.calculus.plateaus.tables import Moment, Tables, too_large
from verifier.calculus.plateaus.trellis import Network, Site, Trellis
from verifier.errors import Undecided
from verifier.formats.qasm.circuit import Circuit, Gate

_OVERHEAD = 2000  # the multiplications that take as long as Python does to handle one gate or site


def variances(circuit: Circuit, observable: Observable, names: Sequence[str]) -> dict[str, Number]:
    """The variance of the gradient in each named parameter, with all uniform on [−π, π]."""
    result: dict[str, Number] = dict.fromkeys(names, Fraction(0))
    strings = [string for string in observable if string.strip("I")]
    gates = light_cone(circuit.gates, strings) if strings else []
    found = parameters(gates)
    seen = [name for name in names if name in found]
    if not seen:
        return result
    lanes = Lanes(shape(gates, found, observable))
    tables = Tables(lanes)
    # The gadgets of local parameters differ at one site only, and so share their contractions.
    groups = [{name} for name in seen if not found[name].local]
    groups += filter(None, [{name for name in seen if found[name].local}])
    jobs: list[tuple[tuple[str, str], set[str], Moment]] = []
    classes = interfering(gates, found, strings)
    work = sum(len(c) * (len(c) + 1) // 2 for c in classes) * len(groups) * len(gates) * _OVERHEAD
    _check(work)
    for group in groups:
        for members in classes:
            jobs += [(pair, group, 2) for pair in combinations_with_replacement(members, 2)]
        # The gradient's mean is zero, unless an angle such as t/2 stops short of a period.
        if partial := {name for name in group if not found[name].periodic}:
            jobs += [((string, "I" * circuit.qubits), partial, 1) for string in strings]

    plans: list[tuple[tuple[str, str], Moment, Trellis]] = []
    for pair, group, moment in jobs:
        if (built := network(gates, found, tables, pair, group, moment)) is None:
            continue
        trellis = _cheapest(built, gates, lanes.count)
        if trellis.bytes > limits.VARIANCE_BYTES:
            raise too_large(trellis.bytes, f"a table of 2^{max(trellis.widths)} entries")
        if not trellis.vanishes:
            _check(work := work + trellis.entries * lanes.count * (1 + len(trellis.rounds())))
            plans.append((pair, moment, trellis))

    totals: dict[tuple[str, Moment], Array] = defaultdict(lambda: lanes.rational(0))
    for (first, second), moment, trellis in plans:
        weight = observable[first] * (observable[second] if moment == 2 else 1)
        weight *= 2 if moment == 2 and first != second else 1
        turns = Fraction(first.count("Y") - second.count("Y"), 2)
        factor = lanes.rational(weight) * lanes.phase(turns) % lanes.p
        for name, value in trellis.contract(lanes).items():
            totals[name, moment] = (totals[name, moment] + value * factor) % lanes.p
    known: dict[tuple[bytes, ...], Number] = {}
    for name in seen:
        square, mean = totals[name, 2], totals[name, 1]
        if (key := (square.tobytes(), mean.tobytes())) not in known:
            exact = lanes.exact(square)
            known[key] = real_value(minus_square(exact, lanes.exact(mean)) if mean.any() else exact)
        result[name] = known[key]
    return result


def _check(work: int) -> None:
    if work > limits.VARIANCE_PRODUCTS:
        raise Undecided(
            f"the contraction is too large: it needs an estimated {work:.1e} multiplications or "
            f"more, and the limit is {limits.VARIANCE_PRODUCTS:.0e}"
        )


def _cheapest(built: Network, gates: Sequence[Gate], lanes: int) -> Trellis:
    tried = []
    for sites in _orders(built.sites, gates):
        tried.append(Trellis(built, sites))
        if tried[-1].entries * lanes <= _OVERHEAD * (50 + 5 * len(sites)):
            break
    return min(tried, key=lambda trellis: (trellis.bytes > limits.VARIANCE_BYTES, trellis.entries))


def _orders(sites: list[Site], gates: Sequence[Gate]) -> Iterator[list[Site]]:
    """Qubit by qubit suits shallow circuits, and gate by gate narrow ones."""

    def both(order: list[Site]) -> Iterator[list[Site]]:
        yield order
        if any(site.copy != 1 for site in order):
            yield sorted(order, key=lambda site: site.copy)

    yield from both(sorted(sites, key=lambda site: max(site.qubits)))
    yield from both(sites)
    edges = {pair for gate in gates for pair in combinations(sorted(gate.qubits), 2)}
    if any(b - a > 1 for a, b in edges):
        rank = _neighbourly(frozenset(edges))
        yield from both(sorted(sites, key=lambda site: max(rank.get(q, -1) for q in site.qubits)))


@lru_cache(maxsize=1)
def _neighbourly(edges: frozenset[tuple[int, int]]) -> dict[int, int]:
    """A numbering of the qubits in which those that share a gate are close."""
    import networkx

    order = networkx.utils.cuthill_mckee_ordering(networkx.Graph(sorted(edges)))
    return {qubit: rank for rank, qubit in enumerate(order)}
