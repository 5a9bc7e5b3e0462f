"""Replaying proofs that are given as text."""

import yaml

from verifier.formats.loading import loads
from verifier.replay import replay_proof
from verifier.results import Result


def replayed(text):
    """The replay of the last proof in a YAML text."""
    loaded = loads(text)
    assert not [entry.message for entry in loaded.entries if isinstance(entry, Result)]
    return replay_proof(loaded.scope.proofs[-1], loaded.scope)


def one_step(left, right, by=(), params=None, hints=None, **rest):
    rule = {"name": "claim", "params": params or {}, "left": left, "right": right, **rest}
    step = {"by": list(by), "with": hints or {}}
    return replayed(yaml.safe_dump([rule, {"proves": "claim", "steps": [step]}]))
