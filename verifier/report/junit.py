"""Results as JUnit XML: one test case for each rule and proof."""

from collections.abc import Sequence
from xml.etree import ElementTree

from verifier.report import short_path, visible
from verifier.report.text import explanation, place
from verifier.results import Result

# `unknown` is no pass, and a dashboard shows a skipped test as green.
_TAGS = {
    "unsound": "failure",
    "failed": "failure",
    "unknown": "failure",
    "error": "error",
    "skipped": "skipped",
}


def render(results: Sequence[Result]) -> str:
    tags = [_TAGS.get(result.verdict) for result in results]
    totals = {
        "name": "zxv",
        "tests": str(len(results)),
        "failures": str(tags.count("failure")),
        "errors": str(tags.count("error")),
    }
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(root, "testsuite", totals, skipped=str(tags.count("skipped")))
    for result, tag in zip(results, tags, strict=True):
        case = ElementTree.SubElement(
            suite, "testcase", name=visible(result.name), classname=result.kind
        )
        if result.file is not None:
            file = visible(short_path(result.file))
            case.attrib.update(classname=f"{result.kind}:{file}", file=file)
        if result.line is not None:
            case.set("line", str(result.line))
        if tag:
            rows = explanation(result)
            outcome = ElementTree.SubElement(case, tag, message=f"{result.verdict}: {rows[0]}")
            if tag != "skipped":
                outcome.set("type", result.verdict)
                outcome.text = "\n".join([*rows, visible(place(result.file, result.line))])
    ElementTree.indent(root)
    # Character references keep it ASCII, so it is the UTF-8 it claims to be on any stream.
    body = ElementTree.tostring(root, encoding="us-ascii").decode("ascii")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}'
