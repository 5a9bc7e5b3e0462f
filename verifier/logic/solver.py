"""The one place where z3 is asked anything."""

from fractions import Fraction
from functools import lru_cache

from verifier import limits
from verifier.logic.encoding import Encoding
from verifier.logic.lemmas import lemmas
from verifier.logic.polynomials import Atom, Poly

Model = dict[Atom, tuple[Fraction, Fraction]]  # near the real and imaginary parts


@lru_cache(maxsize=2048)
def _ask(text: str, nlsat: bool, effort: int) -> tuple[str, dict[str, Fraction]]:
    import z3

    solver = z3.Tactic("qfnra-nlsat").solver() if nlsat else z3.SimpleSolver()
    solver.set("rlimit", effort, "timeout", 1000 * limits.SOLVER_SECONDS)
    try:
        solver.from_string(text)
        answer = solver.check()
    except z3.Z3Exception:
        return "unknown", {}
    if answer != z3.sat:
        return "unsat" if answer == z3.unsat else "unknown", {}
    model, values = solver.model(), {}
    for name in model.decls():
        value = model[name] if name.arity() == 0 else None
        value = value.approx(20) if z3.is_algebraic_value(value) else value
        if (z3.is_int_value(value) or z3.is_rational_value(value)) and len(value.as_string()) < 999:
            values[name.name()] = Fraction(value.as_string())
    return "sat", values


def solve(conditions: list[Poly], effort: int = limits.SOLVER_EFFORT) -> Model | None:
    """None if nothing meets the conditions. Otherwise a guess at values, which may be empty."""
    conditions = [*conditions, *lemmas(conditions)]
    mixed = Encoding(conditions, integers=True)
    # The general solver knows integers, and is quick; nlsat is complete for the reals.
    attempts = [(mixed, False, effort // 30 if mixed.nonlinear else effort)]
    if mixed.nonlinear:
        attempts = attempts * mixed.has_integers + [(Encoding(conditions, False), True, effort)]
    guess: Model = {}
    for encoding, nlsat, allowed in attempts:
        answer, values = _ask("\n".join(encoding.lines), nlsat, allowed)
        if answer == "unsat":
            return None
        if answer == "sat":
            zero = Fraction(0)
            names = encoding.names.items()
            return {a: (values.get(re, zero), values.get(im, zero)) for a, (re, im) in names}
    return guess
