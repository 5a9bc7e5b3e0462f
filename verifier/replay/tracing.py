"""Rewrites as a reader wants to see them."""

from dataclasses import replace

from verifier.diagram.printer import show_expr
from verifier.diagram.substitution import Lambda
from verifier.kernel.certificate import HYPOTHESIS, Cite, Permute, Rename, Rewrite, Within
from verifier.kernel.form import bind, inside
from verifier.kernel.laws import Theory, sides
from verifier.logic.context import Context
from verifier.replay.record import Move
from verifier.search.fusion import SILENT

_LAWS = {
    "Regroup": "cut a range",
    "Straighten": "straighten a wire",
    "Gather": "gather scalars",
    "Rescale": "drop a scalar",
    "Distribute": "linearity",
    "Collect": "collect terms",
    "Vanish": "zero term",
    "Constant": "move a constant",
    "Product": "product-rule",
}


def moves_of(theory: Theory, ctx: Context, rewrites: tuple[Rewrite, ...]) -> tuple[Move, ...]:
    moves = (_move(theory, ctx, rewrite) for rewrite in rewrites)
    return tuple(move for move in moves if move)


def _move(theory: Theory, ctx: Context, rewrite: Rewrite) -> Move | None:
    """None for a renaming, which changes nothing that one can see."""
    law = rewrite.law
    if isinstance(law, Within):
        for count in rewrite.under:
            ctx = bind(ctx, count)[0]
        inner = replace(law.rewrite, reverse=law.rewrite.reverse != rewrite.reverse)
        return _move(theory, inside(ctx, law.item), inner)
    if isinstance(law, Rename):
        return None
    removed, added = sides(theory, ctx, rewrite)
    if isinstance(law, Cite):
        name = "induction hypothesis" if law.rule == HYPOTHESIS else theory.rules[law.rule].name
        values = ", ".join(
            f"{param}({', '.join(v.vars)}) = {show_expr(v.body)}"
            if isinstance(v, Lambda)
            else f"{param} = {show_expr(v)}"
            for param, v in law.values
        )
        return Move(name, rewrite.reverse, values, removed, added, law.rule not in SILENT)
    name = "Sym" if isinstance(law, Permute) else _LAWS[type(law).__name__]
    return Move(name, False, "", removed, added, name in ("Sym", "product-rule"))
