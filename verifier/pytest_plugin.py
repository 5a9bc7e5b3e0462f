"""A pytest plugin that makes each rule and proof a test."""
