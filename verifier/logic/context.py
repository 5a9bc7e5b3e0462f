"""What is declared and what is assumed."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from verifier.diagram.labels import Expr, Var, free_names, operands, subterms
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import Param
from verifier.errors import InputError


@dataclass(frozen=True)
class Context:
    """Parameters, and facts about them. A fact holds only where it is defined."""

    params: tuple[Param, ...] = ()
    facts: tuple[Expr, ...] = ()

    @cached_property
    def _by_name(self) -> dict[str, Param]:
        return {param.name: param for param in self.params}

    @cached_property
    def _hash(self) -> int:
        return hash((self.params, self.facts))

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type[Context], tuple[object, ...]]:
        # String hashes differ between processes, so the cached one must not travel.
        return Context, (self.params, self.facts)

    def param(self, name: str) -> Param | None:
        return self._by_name.get(name)

    def assume(self, *conditions: Expr) -> Context:
        new = (part for condition in conditions for part in operands("and", condition))
        return Context(self.params, tuple(dict.fromkeys((*self.facts, *new))))

    def declare(self, *params: Param) -> Context:
        taken = set(self._by_name)
        for param in params:
            if param.name in taken:
                raise InputError(f"the name {param.name} is already taken by a parameter")
            taken.add(param.name)
        return Context((*self.params, *params), self.facts)

    def ragged(self, end: Expr, earlier: tuple[Expr, ...]) -> Expr:
        """A per-copy size left bare in a bundle or a shape is its value at the earlier indices."""
        bare = (self.param(e.name) for e in subterms(end) if isinstance(e, Var) and not e.index)
        sizes = {p for p in bare if p and p.type == "size" and 0 < len(p.shape) <= len(earlier)}
        values = {p.name: Var(p.name, earlier[: len(p.shape)]) for p in sizes}
        return substitute(end, values) if values else end

    def forget(self, name: str) -> Context:
        """The same parameters, without the facts that mention this one."""
        return Context(self.params, tuple(f for f in self.facts if name not in free_names(f)))
