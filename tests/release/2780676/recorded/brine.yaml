# CO2 dissolves in a saline aquifer and rises. Too little is injected to dry any cell out.
mesh: {box: {size: [80 m, 20 m], cells: [8, 4]}, thickness: 10 m}
gravity: 9.81
fluid: {backend: persistent, eos: soreide-whitson, components: [H2O, CO2], salinity: 1 mol/kg}
rock:
  - {porosity: 0.2, permeability: 200 mD, density: 2650, heat_capacity: 900, conductivity: 2.5}
relative_permeability: {model: brooks_corey, lambda: 2, residual: {liquid: 0.25, gas: 0.05}}
capillary_pressure: {model: brooks_corey, pressure: 5 kPa, lambda: 2, residual: 0.2}
initial:
  pressure: {hydrostatic: 15 MPa, datum: 20 m}
  temperature: 60 degC
  composition: {H2O: 1}
boundaries:
  - {where: xmax, state: initial}
wells:
  - name: injector
    at: [15 m, 2.5 m]
    inject: {rate: 3 t/d, temperature: 30 degC, composition: {CO2: 1}}
observations:
  - {name: top, at: [15 m, 17.5 m]}
time: {step_ends: [2 d, 5 d, 10 d, 15 d, 20 d, 30 d, 40 d, 50 d, 60 d]}
