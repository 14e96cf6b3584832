# The natural state of a geothermal field: hot water wells up into cold rock, and boils as it rises
# towards a clay cap, until nothing changes any more. production.yaml goes on from there.
# See docs/examples.md.
mesh:
  radial:  # Rings about the upflow. z points up, from 0 at the water table.
    r: [{to: 1200 m, cells: 30}, {to: 3 km, cells: 10, first: 50 m}]
    z: {from: -1500 m, to: 0 m, cells: 45}
fluid: ../fluids/water.yaml
gravity: 9.81
relative_permeability: {residual: {liquid: 0.3}}
rock:  # Permeabilities are along r and z.
  - {porosity: 0.1, permeability: [2 mD, 1 mD], density: 2600 kg/m3, heat_capacity: 1000 J/kg/K, bulk_conductivity: 2.5 W/m/K}
  - {where: {r: [0 m, 1200 m], z: [-1500 m, -400 m]}, permeability: [40 mD, 10 mD]}  # the reservoir
  - {where: {r: [0 m, 1200 m], z: [-400 m, -200 m]}, permeability: 0.5 mD}  # its clay cap
boundaries:
  - {where: zmax, pressure: 1 bar, temperature: 20 degC}
  - {where: zmin, heat_flux: 0.08 W/m2}
  # 31 kg/s of water at 320 degC
  - {where: {r: [0 m, 900 m], z: [-1500 m, -1500 m]}, inject: {flux: 1.2e-5 kg/m2/s, enthalpy: 1450 kJ/kg}}
initial:  # Only a guess, which the run forgets.
  pressure: {hydrostatic: 1 bar}
  temperature: {value: 20 degC, gradient: 32 K/km}
observations:
  - {name: under the cap, at: [20 m, -420 m]}
  - {name: deep, at: [20 m, -1020 m]}
time: {end: 1e6 yr, first_step: 1 yr}  # Only the end matters, so the steps need no targets.
