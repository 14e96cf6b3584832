# A geothermal doublet: one well draws water at 80 degC from a sandstone 2 km down, and another,
# 800 m away, returns it at 35 degC. When does the cold reach the producer? See docs/examples.md.
mesh:
  box:  # z points up, from 0 at the surface. Cells are small around the wells and grow outwards.
    x: [{from: -1600 m, to: -975 m, cells: 4, last: 80 m}, {to: 575 m, cells: 31}, {to: 1600 m, cells: 4, first: 100 m}]
    y: [{from: -1200 m, to: -525 m, cells: 4, last: 80 m}, {to: 525 m, cells: 21}, {to: 1200 m, cells: 4, first: 80 m}]
    z: {edges: [-2200, -2140, -2112, -2100, -2080, -2060, -2040, -2020, -2000, -1988, -1960, -1900]}
fluid: ../fluids/water.yaml
gravity: 9.81
rock:
  # Shale, which gives heat but hardly any water. Later entries override it, key by key.
  - {porosity: 0.05, permeability: 0.001 mD, density: 2650 kg/m3, heat_capacity: 900 J/kg/K, bulk_conductivity: 2.5 W/m/K}
  # The sandstone, with a permeability for each axis, and a coarse bed in it.
  - {where: {z: [-2100 m, -2000 m]}, porosity: 0.2, permeability: [200 mD, 200 mD, 20 mD]}
  - {where: {z: [-2040 m, -2020 m]}, permeability: [600 mD, 600 mD, 60 mD]}
initial:
  pressure: {hydrostatic: 20 MPa, datum: -2000 m}
  temperature: {value: 80 degC, datum: -2050 m, gradient: 33 K/km}
boundaries:  # The aquifer goes on beyond the sides. Top and bottom keep up the earth's heat flow.
  - {where: xmin, state: initial}
  - {where: xmax, state: initial}
  - {where: ymin, state: initial}
  - {where: ymax, state: initial}
  - {where: zmin, temperature: initial}
  - {where: zmax, temperature: initial}
wells:  # Each is open along its path, and its layers share the rate as their pressures allow.
  - name: injector
    path: [[-400 m, 0 m, -2000 m], [-400 m, 0 m, -2100 m]]
    inject: {rate: 50 kg/s, max_pressure: 26 MPa, temperature: 35 degC}
  - name: producer
    path: [[400 m, 0 m, -2000 m], [400 m, 0 m, -2100 m]]
    produce: {rate: 50 kg/s, min_pressure: 15 MPa}
observations:  # Midway between the wells.
  - {name: coarse bed, at: [0 m, 0 m, -2030 m]}
  - {name: base, at: [0 m, 0 m, -2090 m]}
time:
  end: 50 yr
  first_step: 5 d
  output_interval: 10 yr
  targets: {temperature: 8 K}
  max_step: 1 yr
solver: {flux: tpfa}  # On a box it gives the same fluxes as the default, for less.
