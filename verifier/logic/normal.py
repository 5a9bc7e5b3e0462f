"""From labels and conditions to polynomials."""

from collections.abc import Mapping

from verifier.diagram.labels import Apply, Expr, Num, Op, Over, Var, operands
from verifier.diagram.printer import show_expr
from verifier.diagram.terms import Param
from verifier.errors import Undecided
from verifier.logic.algebra import Algebra, new_index
from verifier.logic.functions import HALF, IMAG, PI, conj, exp, inverse
from verifier.logic.polynomials import ONE, ZERO, Poly, number, product, raised, total

_FUNCTION_SORTS = {"function": "complex", "real function": "real"}


class Normaliser:
    """Gives a label's value wherever it is defined, and the algebra's facts hold."""

    def __init__(
        self, algebra: Algebra, params: Mapping[str, Param], bound: Mapping[str, Poly] = {}
    ) -> None:
        self.algebra, self.params, self.bound = algebra, params, bound
        self._done: dict[Expr, Poly] = {}

    def __call__(self, expr: Expr) -> Poly:
        if (poly := self._done.get(expr)) is None:
            poly = self._done[expr] = self._convert(expr)
        return poly

    def _convert(self, expr: Expr) -> Poly:
        match expr:
            case Num(value):
                return number(value)
            case Var(name, ()) if name in self.bound:
                return self.bound[name]
            case Var():
                return self._unknown(expr, None)
            case Apply():
                return self._unknown(expr.function, expr)
            case Over(op, var, low, high, body):
                index, algebra = new_index(), self.algebra
                inner = Normaliser(algebra, self.params, {**self.bound, var: raised(index)})
                over = algebra.sum if op == "sum" else algebra.forall
                return over(index, algebra.floor(self(low)), algebra.floor(self(high)), inner(body))
        return self._operator(expr)

    def _unknown(self, var: Var, call: Apply | None) -> Poly:
        param = None if var.name in self.bound else self.params.get(var.name)
        if param is None:
            raise Undecided(f"{var.name} is not declared")
        if len(param.shape) != len(var.index) or (param.type in _FUNCTION_SORTS) != bool(call):
            raise Undecided(f"{show_expr(call or var)} does not fit its declaration")
        args = map(self, (*var.index, call.argument) if call else var.index)
        name = var.name + "'" * (call.order if call else 0)
        return self.algebra.atom(
            "var", _FUNCTION_SORTS.get(param.type, param.type), *args, name=name
        )

    def _operator(self, expr: Op) -> Poly:
        algebra, op = self.algebra, expr.op
        match op, expr.args:
            case "and" | "or", parts:
                return (algebra.every if op == "and" else algebra.some)(map(self, parts))
            case "if", (test, then, otherwise):
                bit = self(test)
                if bit in (ZERO, ONE):
                    return self(then if bit == ONE else otherwise)
                return bit * self(then) + (1 - bit) * self(otherwise)
            case "==" | "!=", (left, right):
                # Factors that are written apart stay apart.
                factors = operands("*", left) if right == Num(0) else (left,)
                equal = algebra.some(algebra.zero(self(f) - self(right)) for f in factors)
                return equal if op == "==" else 1 - equal
        match op, [self(arg) for arg in expr.args]:
            case "pi" | "I", []:
                return PI if op == "pi" else IMAG
            case "+", terms:
                return total(terms)
            case "*", polys:
                return algebra.cancelled(product(polys))
            case "inv", [x]:
                return inverse(x)
            case "^", [x, y]:
                return algebra.power(x, y)
            case "sqrt", [x]:
                return algebra.power(x, number(HALF))
            case "exp", [x]:
                return exp(x)
            case "cos", [x]:
                return (exp(IMAG * x) + exp(-IMAG * x)) * HALF
            case "sin", [x]:
                return (exp(-IMAG * x) - exp(IMAG * x)) * IMAG * HALF
            case "conj", [x]:
                return conj(x)
            case "div" | "mod", [x, y]:
                return algebra.divide(x, y)[op == "mod"]
            case "bitlength", [x]:
                return algebra.bitlength(x)
            case "integer" | "rational", [x]:
                return algebra.integer(x) if op == "integer" else algebra.rational(x)
            case "not", [x]:
                return 1 - x
            case ">=" | "<=", [x, y]:
                return algebra.nonneg(x - y if op == ">=" else y - x)
            case "<" | ">", [x, y]:
                return 1 - algebra.nonneg(x - y if op == "<" else y - x)
        raise Undecided(f"{op} is not a known function of {len(expr.args)} arguments")
