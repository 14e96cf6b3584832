# A quarter of a five-spot. Steam drives a light oil, and the water beside it, to the far corner.
mesh: {box: {size: [30 m, 30 m], cells: [20, 20]}}
fluid:
  components:
    - H2O
    - C1
    - nC10
    - name: heavy  # a made-up heavy end, which steam distils only slowly
      critical_temperature: 770 K
      critical_pressure: 1.1 MPa
      acentric_factor: 0.9
      molar_mass: 280 g/mol
      heat_capacity: [14, 1.78, -9e-4, 1.6e-7]
  phases: [aqueous, liquid, gas]
  interaction:
    - [H2O, C1, 0.485]
    - [H2O, nC10, 0.45]
    - [H2O, heavy, 0.45]
    - [C1, nC10, 0.04]
    - [C1, heavy, 0.05]
  viscosity: lbc
rock:
  - {porosity: 0.25, permeability: 500 mD, density: 2650 kg/m3, heat_capacity: 800 J/kg/K, conductivity: 2.5 W/m/K}
relative_permeability: {model: power, exponent: 2}
initial:
  pressure: 2 MPa
  temperature: 320 K
  composition: {H2O: 0.82, C1: 0.02, nC10: 0.09, heavy: 0.07}
wells:
  - name: injector
    at: [0.5 m, 0.5 m]
    inject: {rate: 0.4 mol/s, temperature: 540 K, composition: {H2O: 1}}
  - name: producer
    at: [29.5 m, 29.5 m]
    produce: {pressure: 1.8 MPa}
time:
  end: 100 d
  first_step: 0.02 d
  max_step: 5 d
  outputs: [25 d, 50 d]
