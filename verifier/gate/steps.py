"""A proof's steps as plain data, for `replay -v` and for Python."""

from dataclasses import replace

from verifier.diagram.printer import show_items
from verifier.formats.foreign.derivation import Derivation
from verifier.gate.derivations import step_numbers
from verifier.gate.running import Checked, Run
from verifier.replay.record import Trace
from verifier.results import Result


def _step(trace: Trace) -> dict[str, object]:
    return {
        "step": trace.number,
        "line": trace.line,
        "case": trace.case,
        "by": list(trace.by),
        "from": show_items(trace.before),
        "to": show_items(trace.after),
        "rewrites": [
            {
                "rule": move.rule,
                "reverse": move.reverse,
                "cited": move.cited,
                "values": move.values,
                "removed": show_items(move.removed),
                "added": show_items(move.added),
            }
            for move in trace.moves
        ],
    }


def with_steps(run: Run, checked: Checked) -> Result:
    """Its result, with the further key `steps` if it is a proof."""
    if checked.replay:
        steps = list(map(_step, checked.replay.traces))
    elif isinstance(checked.entry, Derivation):
        steps = [
            _step(Trace(number, "", (rule.name,), rule.left.items, rule.right.items, (), rule.line))
            | {"verdict": run.findings[rule].verdict}
            for number, rule in zip(step_numbers(checked.entry), checked.entry.steps, strict=True)
        ]
    else:
        return checked.result
    return replace(checked.result, details={**checked.result.details, "steps": steps})
