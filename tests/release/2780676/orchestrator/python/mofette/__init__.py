"""Python for the Mofette simulator. All quantities are SI and molar."""

from mofette.backend.fluid import Array, Fluid, Phase, Properties
from mofette.backend.worker import serve
from mofette.driver.flash import flash
from mofette.driver.run import run
from mofette.errors import BadDecision, BadInput, Error, Failed, Lost, NotInstalled, PolicyTimeout
from mofette.policy import Control, Decision, Report, Step, Well
from mofette.results import Results, load

__all__ = [
    "Array",
    "BadDecision",
    "BadInput",
    "Control",
    "Decision",
    "Error",
    "Failed",
    "Fluid",
    "Lost",
    "NotInstalled",
    "Phase",
    "PolicyTimeout",
    "Properties",
    "Report",
    "Results",
    "Step",
    "Well",
    "flash",
    "load",
    "run",
    "serve",
]
