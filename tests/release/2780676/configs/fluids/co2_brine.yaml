# CO2 in a saline aquifer. docs/brine.md has the model and its errors.
eos: soreide-whitson
components: [H2O, CO2]
salinity: 1 mol/kg
