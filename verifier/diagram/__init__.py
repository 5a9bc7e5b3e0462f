"""Immutable diagrams, labels and rules, with the notation's parser and printer. Trusted."""
