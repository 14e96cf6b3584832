# Thirty years of production from the field of natural.yaml, which must have run first. The pressure
# falls, and a cap of steam grows down to the wells. See docs/examples.md.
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
initial: {from: ../../results/natural}
wells:
  # A ring is a whole circle of wells, so this one has the index of several.
  - name: producers
    path: [[220 m, -500 m], [220 m, -800 m]]
    index: 1e-10 m3
    produce: {rate: 150 kg/s, min_pressure: 2 MPa}
observations:
  - {name: under the cap, at: [20 m, -420 m]}
  - {name: deep, at: [20 m, -1020 m]}
time:
  end: 30 yr
  first_step: 1 d
  output_interval: 10 yr
  targets: {pressure: 0.1 MPa, saturation: 0.2}
