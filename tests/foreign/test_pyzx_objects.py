import random
from fractions import Fraction

import numpy as np
import pytest
import pyzx
from pyzx.symbolic import new_var
from pyzx.utils import EdgeType, VertexType

import verifier
from verifier import InputError, Undecided, compare, from_pyzx, to_pyzx

KINDS = (VertexType.Z, VertexType.X, VertexType.H_BOX, VertexType.Z_BOX, VertexType.W_OUTPUT)
LABELS = (0, 2, -1, Fraction(1, 2), Fraction(-2, 3), 1j, 0.5 - 2j)


def random_graph(rng):
    graph = pyzx.Graph("multigraph")
    graph.set_auto_simplify(False)
    sockets, halves = [], []

    def join(vertex):
        if {vertex, other := rng.choice(sockets)} not in halves:
            graph.add_edge((vertex, other), EdgeType(rng.randint(1, 2)))

    for row in range(1, rng.randint(2, 6)):
        kind = rng.choice(KINDS)
        vertex = graph.add_vertex(kind, rng.randint(0, 3), row)
        sockets.append(vertex)
        if kind == VertexType.W_OUTPUT:
            head = graph.add_vertex(VertexType.W_INPUT, 4, row)
            graph.add_edge((head, vertex), EdgeType.W_IO)
            halves.append({head, vertex})
            join(head)
            sockets += [head] * (rng.random() < 0.2)
        elif kind == VertexType.Z_BOX:
            graph.set_vdata(vertex, "label", rng.choice(LABELS))
        elif kind == VertexType.H_BOX and rng.random() < 0.4:
            pyzx.utils.set_h_box_label(graph, vertex, rng.choice((0, 2, 1j, 0.5 - 2j)))
        else:
            graph.set_phase(vertex, Fraction(rng.randint(0, 7), rng.choice((1, 2, 4, 4, 3))))
    for _ in range(rng.randint(0, 5)):
        join(rng.choice(sockets))
    for row, declare in ((0, graph.set_inputs), (9, graph.set_outputs)):
        ends = [graph.add_vertex(VertexType.BOUNDARY, q, row) for q in range(rng.randint(0, 2))]
        for end in ends:
            join(end)
        declare(tuple(rng.sample(ends, len(ends))))
    graph.add_vertex(VertexType.DUMMY, 5, 5)
    graph.scalar.add_power(rng.randint(-3, 3))
    graph.scalar.add_phase(Fraction(rng.randint(0, 7), 4))
    if rng.random() < 0.3:
        graph.scalar.add_node(Fraction(rng.randint(1, 7), 4))
    if rng.random() < 0.2:
        graph.scalar.multiply_sum_of_phases({0: 2, Fraction(1, 4): -1})
    return graph


def numeric(diagram, **values):
    return np.array(diagram.matrix(**values).evalf(), dtype=complex)


def their_matrix(graph):
    return graph.to_matrix(strategy="naive")


@pytest.mark.parametrize("batch", range(5))
def test_500_random_graphs_agree_with_pyzx_and_survive_the_round_trip(batch):
    for seed in range(100 * batch, 100 * batch + 100):
        graph = random_graph(random.Random(seed))
        ours = from_pyzx(graph)
        assert np.allclose(numeric(ours), their_matrix(graph)), seed
        back = to_pyzx(ours, "simple" if seed % 2 else None)
        assert np.allclose(their_matrix(back), their_matrix(graph)), seed
        assert compare(graph, back), seed


@pytest.mark.parametrize(
    "text",
    [
        "T(x, y)",
        "Tinv(y, x)",
        "Pink[pi](x, m, y) Pink(m)",
        "W(x, y, m) ZBox[1/3 + I](m)",
        "ZBox[sqrt(2)](x, y) Scalar[-3/sqrt(8)]",
        "HBox[1/3](x, y) Scalar[cos(pi/8)] Scalar[I^3]",
        "HBox[1](x, y) Scalar[2^(3/2)] H(p, p) Id(q, q) H(r, s) H(s, r)",
        "H(x, m) H(m, n) H(n, y) Scalar[(1 + sqrt(2))^3]",
        "Id(x, y) Scalar[0]",
        "W(m, m, x, y) X[pi/4](n, n) ZBox[sin(pi/4) * exp(I*pi/3)^-2]()",
    ],
)
@pytest.mark.parametrize("backend", [None, "simple"])
def test_our_nodes_and_labels_reach_pyzx_exactly(text, backend):
    diagram = verifier.parse(text, inputs="x", outputs="y")
    graph = to_pyzx(diagram, backend)
    assert np.allclose(their_matrix(graph), numeric(diagram))
    assert compare(diagram, graph)


def test_the_drawing_shows_the_boundary_even_of_cups_and_swaps():
    diagram = verifier.parse("Id(a, b) H(c, f) T(d, e) Id(g, h)", inputs="c, a, b, d")
    graph = to_pyzx(diagram)
    stored = graph.inputs(), graph.outputs()
    graph.auto_detect_io()
    assert (graph.inputs(), graph.outputs()) == stored


def test_a_rewrite_is_tested_in_one_line():
    random.seed(1)
    before = pyzx.generate.cliffordT(3, 25)
    after = before.copy()
    pyzx.full_reduce(after)
    assert compare(before, after)
    after.scalar.add_phase(Fraction(1, 2**40))
    assert not compare(before, after)
    assert compare(before, after).verdict == "unsound"
    assert compare(before, after, up_to="phase")


def test_a_circuit_is_taken_as_its_graph():
    one, two = pyzx.Circuit(1), pyzx.Circuit(1)
    one.add_gate("S", 0)
    two.add_gate("T", 0)
    assert not compare(one, two)
    two.add_gate("T", 0)
    assert compare(one, two)


def spider(phase):
    graph = to_pyzx(verifier.parse("Z(x, y)", inputs="x"))
    graph.set_phase(next(v for v in graph.vertices() if graph.type(v) == VertexType.Z), phase)
    return graph


@pytest.mark.parametrize(("is_bool", "verdict"), [(True, "sound"), (False, "unsound")])
def test_a_variable_keeps_its_type_though_the_graph_never_registered_it(is_bool, verdict):
    a = new_var("a", is_bool)
    assert compare(spider(a), spider(-a)).verdict == verdict


def test_a_variable_phase_counts_in_units_of_pi():
    assert numeric(from_pyzx(spider(new_var("a", False))), a=Fraction(1, 2))[1, 1] == 1j


@pytest.mark.parametrize("name", ["α", "j", "e1", "pi2", "theta"])
def test_pyzx_reads_each_name_as_a_variable(name):
    for text in (f"Z[{name}](x, y)", f"Z[2*{name}](x, y)", f"ZBox[{name}](x, y)"):
        diagram = verifier.parse(text, inputs="x")
        assert len(from_pyzx(to_pyzx(diagram)).params) == 1
        assert compare(diagram, to_pyzx(diagram))


def test_a_bit_in_a_label_keeps_its_coefficient():
    diagram = verifier.parse("ZBox[3*b](x, y)", params={"b": "bit"}, inputs="x")
    assert compare(diagram, to_pyzx(diagram))


def test_a_float_factor_next_to_one_is_not_lost():
    graph = spider(0)
    graph.scalar.add_float(1.000001)
    assert compare(graph, spider(0)).verdict == "unknown"
    assert compare(graph, spider(0), up_to="scalar")
    assert numeric(from_pyzx(graph))[0, 0] == 1.000001
    graph.scalar.set_unknown()
    with pytest.raises(Undecided, match="marked unknown"):
        from_pyzx(graph)


def test_sizes_take_values():
    diagram = verifier.parse("Z(x, y[1..n])", params={"n": "size"}, inputs="x")
    assert len(to_pyzx(diagram, n=3).outputs()) == 3
    with pytest.raises(InputError, match="every size"):
        to_pyzx(diagram)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Z[1](x)", "no rational multiple of π"),
        ("ZBox[1/a](x)", "no exact way"),
        ("ZBox[sqrt(3)](x)", "no exact way"),
        ("Z[a](x) Scalar[a]", "no rational multiple of π"),
        ("Z(x) + X(x)", "a sum"),
        ("diff[t]{ Z[t](x) }", "`diff`"),
    ],
)
def test_what_pyzx_cannot_hold_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        to_pyzx(verifier.parse(text))


def test_other_objects_are_refused():
    with pytest.raises(TypeError, match="PyZX graph"):
        compare(1, 2)
