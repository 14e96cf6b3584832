# Air into a water-filled column. Needs a pool that bubbles_worker.py has joined.
mesh: {box: {size: [10 m], cells: [20]}}
fluid: {backend: bubbles, viscosity: 1.0e-3}
rock:
  - {porosity: 0.25, permeability: 1 D, density: 2650, heat_capacity: 800, conductivity: 2}
relative_permeability: {exponent: 2}
initial: {pressure: 1 MPa, temperature: 300 K, composition: {H2O: 1}}
boundaries:
  - {where: xmin, inject: {flux: 0.01 mol/m2/s, temperature: 300 K, composition: {air: 1}}}
  - {where: xmax, pressure: 1 MPa, temperature: 300 K, composition: {H2O: 1}}
time: {end: 4 h}
