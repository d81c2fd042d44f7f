"""Immutable values: the problem, its trees, and checks on both."""
