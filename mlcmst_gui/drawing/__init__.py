"""Draws a network with a QPainter alone, so that the canvas and every export look the same."""
