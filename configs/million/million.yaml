# A million cells: the first weeks of a geothermal doublet that returns its water cold and charged
# with CO2, in a layered sandstone between shales. See docs/performance.md.
mesh:
  box: {size: [2 km, 1250 m, 160 m], cells: [200, 125, 40], origin: [0, 0, -2160 m]}
fluid: ../fluids/h2o_co2.yaml
gravity: 9.81
rock:
  - {porosity: 0.05, permeability: 0.1 mD, density: 2650 kg/m3, heat_capacity: 900 J/kg/K, bulk_conductivity: 2.5 W/m/K}
  - {where: {z: [-2140 m, -2020 m]}, porosity: 0.2, permeability: [200 mD, 200 mD, 20 mD]}
  - {where: {z: [-2080 m, -2060 m]}, permeability: [600 mD, 600 mD, 60 mD]}
initial:
  pressure: {hydrostatic: 20 MPa, datum: -2000 m}
  temperature: {value: 450 K, datum: -2080 m, gradient: 40 K/km}
  composition: {H2O: 0.995, CO2: 0.005}
wells:
  - name: injector
    path: [[605 m, 625 m, -2020 m], [605 m, 625 m, -2140 m]]
    inject: {rate: 30 kg/s, max_pressure: 30 MPa, temperature: 320 K, composition: {H2O: 0.95, CO2: 0.05}}
  - name: producer
    path: [[1405 m, 625 m, -2020 m], [1405 m, 625 m, -2140 m]]
    produce: {rate: 30 kg/s, min_pressure: 15 MPa}
time:
  end: 14 d
  first_step: 2 d
  tolerance: none
solver: {flux: tpfa}  # On a box it gives the same fluxes as the default, for less.
