"""The one place where z3 is asked anything."""

from fractions import Fraction
from functools import lru_cache

from verifier import limits
from verifier.errors import Undecided
from verifier.logic.algebra import PLAIN, Algebra
from verifier.logic.encoding import Encoding
from verifier.logic.lemmas import lemmas
from verifier.logic.polynomials import Atom, Poly

Model = dict[Atom, tuple[Fraction, Fraction]]  # near the real and imaginary parts


@lru_cache(maxsize=2048)
def _ask(text: str, nlsat: bool, effort: int) -> tuple[str, dict[str, Fraction]]:
    import z3

    # In a shared context, the effort that a question takes would depend on those before it.
    ctx = z3.Context()
    solver = z3.Tactic("qfnra-nlsat", ctx).solver() if nlsat else z3.SimpleSolver(ctx)
    # Left to itself, z3 would catch Ctrl-C and answer `unknown`.
    solver.set(rlimit=effort, timeout=1000 * limits.SOLVER_SECONDS, ctrl_c=False)
    try:
        solver.from_string(text)
        answer = solver.check()
    except z3.Z3Exception:
        return "unknown", {}
    if answer != z3.sat:
        return "unsat" if answer == z3.unsat else "unknown", {}
    model, values = solver.model(), {}
    for name in (name for name in model.decls() if name.arity() == 0):
        value = model[name].approx(20) if z3.is_algebraic_value(model[name]) else model[name]
        if (z3.is_int_value(value) or z3.is_rational_value(value)) and len(value.as_string()) < 999:
            values[name.name()] = Fraction(value.as_string())
    return "sat", values


def solve(
    conditions: list[Poly], algebra: Algebra = PLAIN, effort: int = limits.SOLVER_EFFORT
) -> Model | None:
    """None if nothing meets the conditions and the algebra's facts, else a guess at values."""
    conditions = [*conditions, *lemmas(conditions)]
    mixed = Encoding(conditions, algebra, integers=True)
    # The general solver knows integers, and is quick; nlsat is complete for the reals.
    attempts = [(mixed, False, effort // 30 if mixed.nonlinear else effort)]
    if mixed.nonlinear:
        attempts = attempts * mixed.has_integers + [
            (Encoding(conditions, algebra, False), True, effort)
        ]
    for encoding, nlsat, allowed in attempts:
        answer, values = _ask("\n".join(encoding.lines), nlsat, allowed)
        if answer == "unsat":
            return None
        if answer == "sat":
            zero = Fraction(0)
            names = encoding.names.items()
            return {a: (values.get(re, zero), values.get(im, zero)) for a, (re, im) in names}
    raise Undecided("the solver gave up")
