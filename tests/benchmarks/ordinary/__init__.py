"""Draws small, ordinary models from seeds, runs them, and reports their cost and accuracy."""
