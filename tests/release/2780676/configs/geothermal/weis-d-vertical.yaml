# A vertical heating front after Weis, Driesner, Coumou and Geiger (2014):
# vapour, a boiling zone and liquid. See docs/verification.md.
mesh: {box: {size: [2000 m], cells: [200]}}
gravity: 9.81
fluid: ../fluids/water.yaml
rock:
  - {porosity: 0.1, permeability: 1e-15 m2, density: 2700 kg/m3, heat_capacity: 880 J/kg/K,
     bulk_conductivity: 2 W/m/K}
relative_permeability: {model: power, exponent: 1, residual: {liquid: 0.3}}
initial:
  pressure: {along: x, points: [[0 m, 20 MPa], [2000 m, 1 MPa]]}
  temperature: 423.15 K
boundaries:
  - {where: xmin, pressure: 20 MPa, temperature: 673.15 K}
  - {where: xmax, pressure: 1 MPa, temperature: 423.15 K}
time: {end: 1000 yr, max_step: 4 yr}
