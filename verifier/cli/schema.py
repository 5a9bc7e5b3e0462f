"""`zxv schema`: the JSON Schema of rule files."""

import argparse


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Save it, and name it on the first line of a rule file: "
        "# yaml-language-server: $schema=PATH"
    )


def run(args: argparse.Namespace) -> int:
    from verifier.formats.schema import schema_text

    print(schema_text(), end="")
    return 0
