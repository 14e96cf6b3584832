# A vertical heating front after Weis, Driesner, Coumou and Geiger (2014):
# superheated vapour. See docs/verification.md.
mesh: {box: {size: [2000 m], cells: [200]}}
gravity: 9.81
fluid: ../fluids/water.yaml
rock:
  - {porosity: 0.1, permeability: 1e-15 m2, density: 2700 kg/m3, heat_capacity: 880 J/kg/K,
     bulk_conductivity: 2 W/m/K}
relative_permeability: {model: power, exponent: 1, residual: {liquid: 0.3}}
initial:
  pressure: {along: x, points: [[0 m, 15 MPa], [2000 m, 1 MPa]]}
  temperature: 623.15 K
boundaries:
  - {where: xmin, pressure: 15 MPa, temperature: 773.15 K}
  - {where: xmax, pressure: 1 MPa, temperature: 623.15 K}
time: {end: 1500 yr, max_step: 6 yr}
