"""What is declared and what is assumed."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from verifier.diagram.labels import Expr, free_names, operands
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

    def forget(self, name: str) -> Context:
        """The same parameters, without the facts that mention this one."""
        return Context(self.params, tuple(f for f in self.facts if name not in free_names(f)))
