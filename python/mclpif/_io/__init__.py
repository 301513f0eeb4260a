"""Reads tables of points, and writes plans."""
