"""The methods that Jupyter calls."""

from xml.etree import ElementTree

from picture_samples import elements, lettering

import verifier
from verifier import limits
from verifier.formats.library import SCOPE

SCRIPT = "<script>alert(1)</script>"


def test_a_diagram_a_rule_and_a_definition_draw_themselves():
    assert len(elements(verifier.parse("Z(x, m) Z(m, y)")._repr_svg_(), "Z")) == 2
    rule = SCOPE.find("pi-commute")._repr_svg_()
    assert len(elements(rule, "Pink")) == 2
    assert "=" in lettering(rule) and "≠0" in lettering(rule)
    assert len(elements(SCOPE.find("Sigma")._repr_svg_(), "member")) == 3


def test_what_cannot_be_drawn_falls_back_to_text():
    diagram = verifier.parse(" ".join(f"Z(x{k})" for k in range(limits.PICTURE_NODES + 1)))
    assert diagram._repr_svg_() is None


def test_results_show_their_counterexample_and_names_stay_text():
    rule = verifier.rule("Z(x)", "Pink(x)", name=SCRIPT)
    results = verifier.check(rule)
    for html in (results[0]._repr_html_(), results._repr_html_()):
        text = " ".join(ElementTree.fromstring(html).itertext())
        assert "unsound" in text and "x = 1" in text and SCRIPT in text
        assert "<script" not in html
    assert "<script" not in rule._repr_svg_()
