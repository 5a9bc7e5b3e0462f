"""`zxv check` against PyZX's `compare_tensors`, on before/after pairs of `full_reduce`.

    python benchmarks/pyzx_pairs.py [FOLDER]

Times are CPU seconds. Ours is a whole process, start-up and reading included; PyZX's is the time
inside `compare_tensors` alone. A pair on which PyZX runs out of its 2 GB counts for the time until
then. The pairs are kept in FOLDER if one is given.
"""

import json
import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

PAIRS = 400

PEER = """
import json, pathlib, resource, sys, time
import pyzx
resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
verdicts, seconds = {}, []
for path in sorted(pathlib.Path(sys.argv[1]).glob("*.zxr")):
    rule = json.loads(path.read_text())
    left, right = (pyzx.Graph.from_json(rule[key]) for key in ("lhs_graph", "rhs_graph"))
    start = time.process_time()
    try:
        same = pyzx.compare_tensors(left, right, preserve_scalar=True, strategy=sys.argv[2])
        verdicts[rule["name"]] = "sound" if same else "unsound"
    except (MemoryError, ValueError):  # NumPy refuses too large an array with either
        pass
    seconds.append(time.process_time() - start)
print(json.dumps({"verdicts": verdicts, "seconds": seconds}))
"""


def write_pairs(folder: Path) -> None:
    import pyzx

    random.seed(1)
    for k in range(PAIRS):
        qubits, gates = random.randint(2, 5), random.randint(6, 50)
        if k % 2:
            before = pyzx.generate.cliffordT(qubits, gates)
        else:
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
    alone = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}  # idle threads would count against PyZX
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, env=alone)
    if not done.stdout:
        sys.exit(done.stderr)
    return spent() - start, json.loads(done.stdout)


def main(folder: Path) -> None:
    if not any(folder.glob("*.zxr")):
        write_pairs(folder)
    check = ("-m", "verifier", "check", "--jobs", "1", "--json", str(folder))
    ours, report = timed(*check)
    verdicts = {result["name"]: result["verdict"] for result in report["results"]}
    print(f"zxv check: {ours:.2f} s, {list(verdicts.values()).count('unsound')} unsound")
    for strategy in ("auto", "naive"):
        _, peer = timed("-c", PEER, str(folder), strategy)
        total, median = sum(peer["seconds"]), statistics.median(peer["seconds"])
        differing = sum(verdicts[name] != verdict for name, verdict in peer["verdicts"].items())
        print(
            f"PyZX {strategy}: {total:.2f} s, {total / ours:.1f} times ours; "
            f"median {1000 * median:.1f} ms a pair; {PAIRS - len(peer['verdicts'])} out of memory; "
            f"{differing} verdicts differ"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        kept = Path(sys.argv[1] if len(sys.argv) > 1 else scratch)
        kept.mkdir(parents=True, exist_ok=True)
        main(kept)
