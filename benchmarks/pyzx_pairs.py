"""`zxv check` against PyZX's `compare_tensors`, on before/after pairs of `full_reduce`.

    python benchmarks/pyzx_pairs.py [FOLDER]

Times are CPU seconds, the best of three runs. The pairs are kept in FOLDER if one is given.
"""

import json
import random
import resource
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

PAIRS = 400
RUNS = 3

PEER = """
import json, pathlib, sys, time
import pyzx
verdicts, comparing = {}, 0.0
for path in sorted(pathlib.Path(sys.argv[1]).glob("*.zxr")):
    rule = json.loads(path.read_text())
    left, right = (pyzx.Graph.from_json(rule[key]) for key in ("lhs_graph", "rhs_graph"))
    start = time.process_time()
    same = pyzx.compare_tensors(left, right, preserve_scalar=True, strategy=sys.argv[2])
    comparing += time.process_time() - start
    verdicts[rule["name"]] = bool(same)
print(json.dumps({"verdicts": verdicts, "comparing": comparing}))
"""


def write_pairs(folder: Path) -> None:
    import pyzx

    random.seed(1)
    for k in range(PAIRS):
        qubits, gates = random.randint(2, 5), random.randint(6, 50)
        before = pyzx.generate.CNOT_HAD_PHASE_circuit(qubits, gates, clifford=False).to_graph()
        after = before.copy()
        pyzx.full_reduce(after)
        if k % 5 == 0:
            spiders = [v for v in before.vertices() if before.type(v) != pyzx.VertexType.BOUNDARY]
            before.add_to_phase(random.choice(spiders), Fraction(1, 4))
        rule = {"name": f"pair-{k}", "lhs_graph": before.to_json(), "rhs_graph": after.to_json()}
        (folder / f"pair-{k:03}.zxr").write_text(json.dumps(rule))


def timed(*arguments: str) -> tuple[float, dict]:
    """The CPU time of a whole Python process, and the JSON that it prints."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start = spent()
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    if not done.stdout:
        sys.exit(done.stderr)
    return spent() - start, json.loads(done.stdout)


def main(folder: Path) -> None:
    if not any(folder.glob("*.zxr")):
        write_pairs(folder)
    check = ("-m", "verifier", "check", "--jobs", "1", "--json", str(folder))
    ours, report = min((timed(*check) for _ in range(RUNS)), key=lambda run: run[0])
    verdicts = {result["name"]: result["verdict"] for result in report["results"]}
    print(f"zxv check: {ours:.2f} s, {list(verdicts.values()).count('unsound')} unsound")
    for strategy in ("auto", "naive"):
        runs = [timed("-c", PEER, str(folder), strategy) for _ in range(RUNS)]
        whole, peer = min(runs, key=lambda run: run[0])
        theirs = {name: "sound" if same else "unsound" for name, same in peer["verdicts"].items()}
        differing = sum(verdicts.get(name) != verdict for name, verdict in theirs.items())
        print(
            f"PyZX {strategy}: {whole:.2f} s ({whole / ours:.1f} times ours), of which "
            f"{peer['comparing']:.2f} s in compare_tensors; {differing} verdicts differ"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        kept = Path(sys.argv[1] if len(sys.argv) > 1 else scratch)
        kept.mkdir(parents=True, exist_ok=True)
        main(kept)
