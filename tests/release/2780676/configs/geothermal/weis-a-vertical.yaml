# A vertical heating front after Weis, Driesner, Coumou and Geiger (2014):
# compressed liquid. See docs/verification.md.
mesh: {box: {size: [2000 m], cells: [200]}}
gravity: 9.81
fluid: ../fluids/water.yaml
rock:
  - {porosity: 0.1, permeability: 1e-15 m2, density: 2700 kg/m3, heat_capacity: 880 J/kg/K,
     bulk_conductivity: 2 W/m/K}
relative_permeability: {model: power, exponent: 1, residual: {liquid: 0.3}}
initial:
  pressure: {along: x, points: [[0 m, 50 MPa], [2000 m, 25 MPa]]}
  temperature: 423.15 K
boundaries:
  - {where: xmin, pressure: 50 MPa, temperature: 623.15 K}
  - {where: xmax, pressure: 25 MPa, temperature: 423.15 K}
time: {end: 750 yr, max_step: 3 yr}
