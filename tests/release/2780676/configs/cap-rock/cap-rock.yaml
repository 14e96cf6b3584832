# CO2 is injected for two years at the base of a saline aquifer. It rises, and spreads under a shale
# whose pores are too fine for it to enter. See docs/examples.md.
mesh:
  radial:  # Rings about the well. z points up, and the layers are thin where the CO2 gathers.
    r: [{to: 700 m, cells: 48, first: 4 m}, {to: 10 km, cells: 8, first: 40 m}]
    z: [{from: -1260 m, to: -1200 m, cells: 20, last: 1 m}, {widths: [1 m, 3 m, 6 m]}]
fluid: ../fluids/co2_brine.yaml
gravity: 9.81
# Gas below a saturation of 0.05 is trapped, and so is brine below 0.25.
relative_permeability: {model: brooks_corey, lambda: 2, residual: {liquid: 0.25, gas: 0.05}}
rock:
  - porosity: 0.2
    permeability: [200 mD, 100 mD]  # along r and z
    density: 2650 kg/m3
    heat_capacity: 900 J/kg/K
    bulk_conductivity: 2.5 W/m/K
    capillary_pressure: {model: brooks_corey, pressure: 5 kPa, lambda: 2, residual: 0.2}
  # The cap rock passes a little brine. CO2 would need 2 MPa more than the brine to get in.
  - where: {z: [-1200 m, -1190 m]}
    porosity: 0.1
    permeability: 0.01 mD
    capillary_pressure: {model: brooks_corey, pressure: 2 MPa, lambda: 2, residual: 0.2}
initial:
  pressure: {hydrostatic: 12 MPa, datum: -1200 m}
  temperature: 50 degC
  composition: {H2O: 1}
boundaries:  # Displaced brine leaves far away, and through the cap rock.
  - {where: rmax, state: initial}
  - {where: zmax, state: initial}
wells:
  - name: injector
    path: [[0 m, -1240 m], [0 m, -1260 m]]
    inject: {rate: 1.5 kg/s, max_pressure: 16 MPa, temperature: 50 degC, composition: {CO2: 1}}
    schedule:
      - {time: 2 yr, shut: true}
observations:
  - {name: under the cap, at: [100 m, -1200.5 m]}
  - {name: in the cap, at: [100 m, -1199.5 m]}
time:
  end: 10 yr
  first_step: 1 d
  outputs: [0.5 yr, 2 yr, 5 yr]
  targets: {saturation: 0.2}
