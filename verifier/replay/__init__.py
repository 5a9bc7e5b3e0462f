"""Replays a proof: the search spells each step out, and the kernel checks it.

`driver` does that. `certificates` saves the outcome and checks it again, with no search.
"""

from verifier.diagram.rules import Proof, Scope
from verifier.replay.record import Replay


def replay_proof(proof: Proof, scope: Scope, traces: bool = True) -> Replay:
    from verifier.replay.driver import replay

    return replay(proof, scope, traces)
