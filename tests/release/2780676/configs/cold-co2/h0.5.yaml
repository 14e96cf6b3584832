mesh: {file: h0.5.msh, thickness: 1 m}
fluid: ../fluids/h2o_co2.yaml
rock:
  - {porosity: 0.1, permeability: 1e-13 m2, density: 2950 kg/m3, heat_capacity: 603 J/kg/K, conductivity: 1.6736 W/m/K}
  - {where: barrier, permeability: 1e-14 m2}
relative_permeability: {model: power, exponent: 1}
initial: {pressure: 20 MPa, temperature: 450 K, composition: {H2O: 0.995, CO2: 0.005}}
boundaries:
  - {where: heater, temperature: 640 K}
wells:
  - name: injector
    at: [15 m, 10 m]
    radius: 0.1 m
    skin: 1
    inject: {rate: 0.7619721932 mol/s, temperature: 300 K, composition: {H2O: 0.9, CO2: 0.1}}
  - name: producer
    at: [85 m, 10 m]
    radius: 0.1 m
    skin: 1
    produce: {pressure: 19 MPa}
time:
  end: 600 d
  first_step: 0.5 d
  min_step: 1 h
