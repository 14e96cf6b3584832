"""The pictures of `mofette plot` (docs/plots.md)."""
