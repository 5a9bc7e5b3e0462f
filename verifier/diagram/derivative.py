"""The derivative of a label in a real parameter."""

from verifier.diagram.labels import (
    ONE,
    ZERO,
    Apply,
    Expr,
    Num,
    Op,
    Over,
    Var,
    add,
    free_names,
    inv,
    mul,
    power,
    sub,
)
from verifier.errors import Undecided


def derivative(expr: Expr, var: str) -> Expr:
    """d expr / d var, wherever `expr` and the result are both defined.

    A square root is differentiated by the chain rule, which is wrong where its argument crosses
    the negative real axis. A caller that gives a verdict has to rule that out.
    """
    if var not in free_names(expr):
        return ZERO
    match expr:
        case Var(_, ()):
            return ONE
        case Apply(function, order, argument) if var not in free_names(function):
            return mul(derivative(argument, var), Apply(function, order + 1, argument))
        case Over("sum", index, low, high, body) if var not in free_names(low, high):
            return Over("sum", index, low, high, derivative(body, var))
        case Op("+", terms):
            return add(*(derivative(term, var) for term in terms))
        case Op("*", factors):
            return add(
                *(
                    mul(*factors[:k], derivative(factor, var), *factors[k + 1 :])
                    for k, factor in enumerate(factors)
                    if var in free_names(factor)
                )
            )
        case Op("if", (condition, then, otherwise)) if var not in free_names(condition):
            return Op("if", (condition, derivative(then, var), derivative(otherwise, var)))
        case Op("conj", (inner,)):
            return Op("conj", (derivative(inner, var),))
        case Op("^", (base, exponent)) if var not in free_names(exponent):
            return mul(derivative(base, var), _power_rule(base, exponent))
        case Op("inv" | "sqrt" | "exp" | "cos" | "sin" as op, (inner,)):
            outer = {
                "inv": mul(-1, expr, expr),
                "sqrt": mul(inv(Num(2)), inv(expr)),
                "exp": expr,
                "cos": mul(-1, Op("sin", (inner,))),
                "sin": Op("cos", (inner,)),
            }
            return mul(derivative(inner, var), outer[op])
    raise Undecided(f"a label cannot be differentiated in {var}")


def _power_rule(base: Expr, exponent: Expr) -> Expr:
    if exponent in (ZERO, ONE):
        return exponent
    lowered = mul(exponent, base if exponent == Num(2) else power(base, sub(exponent, 1)))
    # At exponent 0 the usual formula would divide by the base.
    at_zero = Op("==", (exponent, ZERO))
    return lowered if isinstance(exponent, Num) else Op("if", (at_zero, ZERO, lowered))
