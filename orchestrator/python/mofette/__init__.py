"""Python for the Mofette simulator. All quantities are SI and molar."""

from mofette.backend.fluid import Array, Fluid, Phase, Properties
from mofette.backend.worker import serve

__all__ = ["Array", "Fluid", "Phase", "Properties", "serve"]
