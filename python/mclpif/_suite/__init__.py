"""Runs a manifest of instances, and keeps and compares the results."""
