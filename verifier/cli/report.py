"""`zxv report`: a static site."""

import argparse
from pathlib import Path

from verifier.cli import checking


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="the folder to write the site in")
    parser.add_argument(
        "targets",
        nargs="*",
        default=[],
        metavar="PATH|NAME",
        help="files, folders and names of rules (default: the library)",
    )
    checking.add_output_options(parser)
    checking.add_reading_options(parser)
    checking.add_effort_options(parser)


def run(args: argparse.Namespace) -> int:
    from verifier.gate.selection import select
    from verifier.report import summary, text
    from verifier.report.site.contents import gather
    from verifier.report.site.folder import require_free, write_site

    folder = Path(args.folder)
    require_free(folder)
    selection = select(args.targets, styles=args.styles, up_to=args.up_to, stream=False)
    with checking.settings_of(args) as settings:
        contents = gather(selection, settings)
        index = write_site(folder, contents, settings)
    faults = [r for r in contents.results if r.verdict not in ("sound", "proved", "skipped")]
    lines = [row for result in faults for row in text.describe(result)]
    lines += [text.line(summary(contents.results)), text.line((f"wrote {index}", "bold"))]
    return checking.conclude(contents.results, args, lines, site=str(index))
