"""Python for the Mofette simulator. All quantities are SI and molar."""

from mofette.backend.fluid import Array, Fluid, Phase, Properties
from mofette.backend.worker import serve
from mofette.results import Results, load

__all__ = ["Array", "Fluid", "Phase", "Properties", "Results", "load", "serve"]
