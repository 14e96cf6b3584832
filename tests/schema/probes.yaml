# Cases that together enter every section, and every branch of the reader that has keys of its own.
# They need not give each key: the reader tells which it would have taken.
mesh: {box: {x: {to: 2, cells: 2}, y: {edges: [0, 1]}, z: [{widths: [1, 1]}]}}
fluid:
  components: [H2O, {name: CO2}]
  eos: soreide-whitson
  viscosity: {model: lbc}
diffusivity: {liquid: 1e-9, gas: {CO2: 1e-7}}
relative_permeability: {}
capillary_pressure: {model: brooks_corey, pressure: 1 kPa, lambda: 2}
rock:
  - {porosity: 0.1, permeability: 1 D, density: 2650, heat_capacity: 800, conductivity: 2}
  - where: {x: [0, 1]}
    relative_permeability: {model: {liquid: van_genuchten, gas: brooks_corey}, m: 0.5, lambda: 2}
    capillary_pressure: {model: van_genuchten, pressure: 1 kPa, m: 0.5}
  - relative_permeability: {model: table, table: [[0, 0], [1, 1]]}
    capillary_pressure: {model: table, table: [[0, 1 kPa], [1, 0]]}
initial:
  - pressure: {hydrostatic: 10 MPa}
    temperature: {value: 350 K, gradient: 30 K/km}
    composition: {H2O: rest, CO2: {along: x, points: [[0, 0], [2, 0.001]]}}
  - pressure: {value: 10 MPa, gradient: 10 kPa/m}
    temperature: {along: x, points: [[0, 350 K], [2, 360 K]]}
  - pressure: {along: x, points: [[0, 10 MPa], [2, 11 MPa]]}
    temperature: {file: cells.csv}
  - pressure: {file: cells.csv}
    enthalpy: {file: cells.csv}
boundaries:
  - {where: xmin, state: initial}
  - {where: xmax, inject: {flux: 0.001, temperature: 350 K, composition: {CO2: 1}}}
  - {where: zmax, produce: {flux: 0.001}}
wells:
  - name: both
    at: [0.5, 0.5, 0.5]
    inject: {rate: 0.1, temperature: 350 K, composition: {CO2: 1}}
    schedule: [{time: 1 d, produce: {pressure: 9 MPa}}]
heat_sources: [{at: [0.5, 0.5, 0.5], schedule: [{time: 1 d, power: 1 kW}]}]
observations: [{name: point, at: [0.5, 0.5, 0.5]}]
time: {end: 2 d, targets: {}}
solver: {safeguards: {}}
equilibration: {}
pool: {}
checkpoint: {}
---
mesh: {radial: {r: {to: 2, cells: 2}}}
fluid: {backend: table, table: {backend: if97, p: {}, h: {}, z: {}}}
rock:
  - {porosity: 0.1, permeability: 1 D, density: 2650, heat_capacity: 800, conductivity: 2}
  - {where: {r: [0, 1]}, porosity: 0.2}
initial: {pressure: 10 MPa, temperature: 350 K}
time: {end: 1 s}
solver: {preset: paper}
---
# This one is not valid, as there is no such run.
mesh: {box: {size: [2], cells: [2]}}
fluid: {backend: plugin, library: faulty.so, parameters: {leanings: [0, 0.4, 0.8]}}
rock: [{porosity: 0.1, permeability: 1 D, density: 2650, heat_capacity: 800, conductivity: 2}]
initial: {from: nowhere}
time: {end: 1 s}
