"""A list of flat items that is being rewritten, with a log for the kernel if one is wanted."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from verifier.diagram.terms import Block, Item, Items, Node, Sum, bodies, with_bodies
from verifier.kernel.bundles import rename
from verifier.kernel.certificate import Law, Rename, Renaming, Rewrite, Within
from verifier.search.space import Binders, Space
from verifier.search.wires import lengths, peel, wrap


@dataclass
class Sheet:
    space: Space
    items: Items
    log: list[Rewrite] | None = None
    holder: Item | None = None  # in a sheet that is a body of an item: that item
    _report: Callable[[Callable[[], Rewrite], Items], None] | None = None

    def rewrite(
        self,
        law: Callable[[], Law],
        removed: Sequence[Item],
        added: Sequence[Item],
        binders: Binders = (),
        reverse: bool = False,
    ) -> None:
        """The law is built only if it is logged. The added items take the first one's place."""
        items = list(self.items)
        first = len(items)
        for item in removed:
            position = next(k for k, other in enumerate(items) if other is item)
            first = min(first, position)
            del items[position]
        items[first:first] = added
        self.items = tuple(items)
        if self._report:
            self._report(lambda: Rewrite(law(), reverse, lengths(binders)), self.items)
        elif self.log is not None:
            self.log.append(Rewrite(law(), reverse, lengths(binders)))

    def rename(self, wires: Renaming) -> None:
        if wires:
            items = self.items
            self.rewrite(lambda: Rename(items, wires), items, rename(self.space.ctx, items, wires))

    def within(self, item: Item, body: int = 0) -> Sheet:
        """The sheet for a block's body or a sum's term. Rewriting it rewrites this one."""
        binders, start = peel(item)
        inner = Sheet(self.space.under(binders).inside(start), bodies(start)[body], holder=item)

        def report(rewrite: Callable[[], Rewrite], items: Items) -> None:
            old = inner.holder
            core = peel(old)[1] if old else None
            if old is None or not isinstance(core, Sum | Block):
                raise TypeError("only a sum or a block has a sheet inside it")
            parts = (*bodies(core)[:body], items, *bodies(core)[body + 1 :])
            inner.holder = new = wrap(binders, with_bodies(core, parts))
            self.rewrite(lambda: Within(core, body, rewrite()), [old], [new], binders)

        inner._report = report
        return inner

    def blocks(self) -> list[Item]:
        return [i for i in self.items if type(i) is not Node and isinstance(peel(i)[1], Block)]

    def sum(self) -> Sum | None:
        return next((item for item in self.items if isinstance(item, Sum)), None)

    def term(self, k: int) -> Sheet:
        """One term of a diagram whose sums have been multiplied out."""
        whole = self.sum()
        return self.within(whole, k) if whole else self

    def terms(self) -> tuple[Items, ...]:
        return terms_of(self.items)


def terms_of(items: Items) -> tuple[Items, ...]:
    return items[0].terms if len(items) == 1 and isinstance(items[0], Sum) else (items,)


def backwards(log: Sequence[Rewrite]) -> list[Rewrite]:
    return [replace(rewrite, reverse=not rewrite.reverse) for rewrite in reversed(log)]
