"""`zxv check`: rules only."""

import argparse


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("targets", nargs="*")
    parser.add_argument("--json", action="store_true")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--styles")
    parser.add_argument("--up-to")
    parser.add_argument("--cross-check", action="store_true")


def run(args: argparse.Namespace) -> int:
    from verifier.diagram.rules import Rule
    from verifier.errors import InputError
    from verifier.formats.loading import LoadOptions, load
    from verifier.report import exit_status
    from verifier.report.json import render
    from verifier.results import Result
    from verifier.semantics.decide import decide

    results = []
    for entry in load(args.targets, LoadOptions(styles=args.styles, up_to=args.up_to)).entries:
        if isinstance(entry, Result):
            results.append(entry)
        elif isinstance(entry, Rule):
            place = (entry.name, "rule", entry.file, entry.line)
            try:
                d = decide(entry, cross_check=args.cross_check)
                results.append(Result(*place, d.verdict, d.message, d.counterexample))
            except InputError as error:
                results.append(Result(*place, "error", error.cause))
    print(render(results) if args.json else "\n".join(f"{r.verdict} {r.name}: {r.message}" for r in results))
    return exit_status(results)
