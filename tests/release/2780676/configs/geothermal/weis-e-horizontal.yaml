# A horizontal heating front after Weis, Driesner, Coumou and Geiger (2014):
# a long boiling zone at low pressure. See docs/verification.md.
mesh: {box: {size: [2000 m], cells: [200]}}
fluid: ../fluids/water.yaml
rock:
  - {porosity: 0.1, permeability: 1e-15 m2, density: 2700 kg/m3, heat_capacity: 880 J/kg/K,
     bulk_conductivity: 2 W/m/K}
relative_permeability: {model: power, exponent: 1, residual: {liquid: 0.3}}
initial:
  pressure: {along: x, points: [[0 m, 4 MPa], [2000 m, 1 MPa]]}
  temperature: 423.15 K
boundaries:
  - {where: xmin, pressure: 4 MPa, temperature: 573.15 K}
  - {where: xmax, pressure: 1 MPa, temperature: 423.15 K}
time: {end: 2000 yr, max_step: 8 yr}
