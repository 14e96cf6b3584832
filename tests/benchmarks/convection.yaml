# A quarter of a geothermal field on its way to its natural state: hot water wells up, convects, and
# boils under a clay cap. It strains the linear solver; see docs/performance.md.
mesh: {box: {size: [3000, 3000, 1500], cells: [30, 30, 30], origin: [0, 0, -1500]}}
fluid: {backend: if97}
gravity: 9.81
relative_permeability: {residual: {liquid: 0.3}}
rock:
  - {porosity: 0.1, permeability: [2 mD, 2 mD, 1 mD], density: 2600, heat_capacity: 1000, bulk_conductivity: 2.5}
  - {where: {x: [0, 1200], y: [0, 1500], z: [-1500, -400]}, permeability: [40 mD, 40 mD, 10 mD]}
  - {where: {x: [0, 1200], y: [0, 1500], z: [-400, -200]}, permeability: 0.5 mD}
boundaries:
  - {where: zmax, pressure: 1 bar, temperature: 20 degC}
  - {where: zmin, heat_flux: 0.08 W/m2}
  - {where: {x: [0, 900], y: [0, 900], z: [-1500, -1500]}, inject: {flux: 1.2e-5 kg/m2/s, enthalpy: 1450 kJ/kg}}
initial:
  pressure: {hydrostatic: 1 bar}
  temperature: {value: 20 degC, gradient: 32 K/km}
time: {end: 1e6 yr, first_step: 1 yr}
