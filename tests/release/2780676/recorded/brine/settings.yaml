mesh:
  box:
    size: [80.0, 20.0]
    cells: [8, 4]
  thickness: 10.0
gravity: 9.81
fluid:
  backend: persistent
  eos: soreide-whitson
  components: [H2O, CO2]
  salinity: 1.0
  phases: [liquid, gas]
  interaction:
  - [H2O, CO2, 0.1896]
  viscosity: brine
  conductivity: {liquid: 0.6, gas: 0.06}
  local_solver: auto
rock:
- porosity: 0.2
  permeability: 1.9738466e-13
  density: 2650.0
  heat_capacity: 900.0
  conductivity: 2.5
relative_permeability:
  model: brooks_corey
  lambda: 2.0
  residual: {liquid: 0.25, gas: 0.05}
capillary_pressure:
  model: brooks_corey
  pressure: 5000.0
  lambda: 2.0
  residual: 0.2
  maximum: 500000.0
initial:
  pressure: {hydrostatic: 15000000.0, datum: 20.0}
  temperature: 333.15
  composition: {H2O: 1.0}
boundaries:
- {where: xmax, state: initial}
wells:
- name: injector
  at: [15.0, 2.5]
  inject:
    rate: "0.034722222222222224 kg/s"
    temperature: 303.15
    composition: {CO2: 1.0}
  radius: 0.1
  skin: 0.0
observations:
- name: top
  at: [15.0, 17.5]
time:
  step_ends: [172800.0, 432000.0, 864000.0, 1296000.0, 1728000.0, 2592000.0, 3456000.0, 4320000.0, 5184000.0]
  end: 5184000.0
  first_step: 5184.0
  min_step: 0.005183999999999999
  growth: 2.0
equilibration:
  policy: fixed
  specification: ph
  stride: 1
  tolerance: 1.0e-08
  iteration_limit: 80
  method: fast
pool:
  batch_size: 0
  patience: 60.0
solver:
  preset: fast
  tolerance: 1.0e-05
  iteration_limit: 25
  linear: cpr
  linear_tolerance: 0.001
  flux: mpfa
checkpoint:
  interval: 300.0
