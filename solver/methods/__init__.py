"""The three methods that `solve` offers."""
