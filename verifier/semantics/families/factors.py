"""The factor that an unsound family lacks at every size. It bears on no verdict."""

from dataclasses import replace
from itertools import combinations

from verifier.diagram.labels import ONE, Expr, Var, inv, mul, power
from verifier.diagram.parser import parse_label
from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Rule
from verifier.diagram.terms import scalar
from verifier.errors import InputError, Undecided
from verifier.results import Decision
from verifier.semantics.factors import only_factor
from verifier.semantics.families.cases import Cases
from verifier.semantics.families.instances import Sizes, instance, size_params
from verifier.semantics.families.trials import Trials
from verifier.semantics.finite import decide_finite
from verifier.semantics.scalars import Scalars

_SIZES = 4  # with more, too many sizes lie next to the counterexample's


class _MoreThanAFactor(Exception):
    pass


def with_general_factor(rule: Rule, decision: Decision) -> Decision:
    """The counterexample's factor is that of one size. At others it may differ, or not exist."""
    found = decision.counterexample
    if found is None or found.factor is None:
        return decision
    factor: str | None = found.factor
    clause = only_factor(found.factor, "at this size ")
    params = size_params(rule)
    exact = replace(rule, up_to=None)
    if len(params) <= _SIZES and not rule.families and not any(p.shape for p in params):
        try:
            corner = {Var(p.name): int(found.values[p.name]) for p in params}
            if (general := _proved(exact, _guess(exact, corner))) is not None:
                factor, clause = general, only_factor(general, "at every size ")
        except _MoreThanAFactor:
            factor, clause = None, ""
        except (InputError, Undecided):
            pass
    message = decision.message.removesuffix(only_factor(found.factor)) + clause
    return Decision("unsound", message, replace(found, factor=factor))


def _factor_at(rule: Rule, sizes: Sizes) -> Expr:
    decision = decide_finite(instance(rule, sizes))
    if decision.verdict == "sound":
        return ONE
    if decision.counterexample is None:
        raise Undecided(decision.message)
    if decision.counterexample.factor is None:
        raise _MoreThanAFactor
    return parse_label(decision.counterexample.factor)


def _guess(rule: Rule, corner: Sizes) -> Expr:
    """c * r^n * s^(n*m) * …, fitted to the sizes next to the corner that the conditions allow."""
    ring, trials = Scalars(rule.params), Trials(rule)
    bases: dict[tuple[Var, ...], Expr] = {}  # by the sizes whose product is the exponent
    steps = [(), *combinations(corner, 1), *combinations(corner, 2)]
    for step in steps:
        sizes = {size: value + (size in step) for size, value in corner.items()}
        if trials.meets(sizes):
            known = (inv(base) for part, base in bases.items() if {*part} < {*step})
            bases[step] = mul(_factor_at(rule, sizes), *known)
    # So far the exponents count from the corner: (n - n0) * (m - m0), which is multiplied out.
    totals: dict[tuple[Var, ...], list[Expr]] = {step: [] for step in steps}
    for step, base in bases.items():
        for part in (part for part in steps if {*part} <= {*step}):
            exponent = mul(*(-corner[size] for size in step if size not in part))
            totals[part].append(power(base, exponent))
    tidy = {step: ring.label(mul(*parts)).expr() for step, parts in totals.items()}
    return mul(*(power(b, mul(*step)) if step else b for step, b in tidy.items() if b != ONE))


def _proved(rule: Rule, factor: Expr) -> str | None:
    mended = replace(rule, right=replace(rule.right, items=(scalar(factor), *rule.right.items)))
    return show_expr(factor) if Cases(mended).decision().verdict == "sound" else None
