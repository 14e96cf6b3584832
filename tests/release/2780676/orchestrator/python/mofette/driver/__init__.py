"""Runs the `mofette` program for a script."""
