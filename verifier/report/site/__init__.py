"""The static site: an index of verdicts, and a page for each rule with its proofs.

`contents` says what goes on each page; `index`, `page`, `steps` and `matrices` write it as HTML;
`folder` builds the pages and saves them.
"""
