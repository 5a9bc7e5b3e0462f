"""Pictures of diagrams, rules and proofs, as SVG and TikZ.

A diagram becomes a `graph`; `columns`, `grid` and `heights` place its vertices; `placement` and
`routing` make a `drawing`; `figures`, `chains` and `equations` compose drawings; `svg` and `tikz`
write them. `showing` is the way from a name to a picture.
"""

from verifier.report.pictures.figures import Layout, layout

__all__ = ["Layout", "layout"]
