mesh: {file: ../../../configs/cold-co2/h0.5.msh, thickness: 1 m}
fluid: ../../../configs/fluids/h2o_co2.yaml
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
  step_ends: [0.0648 d, 0.1944 d, 0.4536 d, 0.972 d, 2.0088 d, 4.0824 d, 8.2296 d, 16.524 d, 33.1128 d, 53.01936 d, 67.3520832 d, 77.6716439 d, 98.31076531 d, 139.5890081 d, 169.309343 d, 204.9737447 d, 247.7710269 d, 299.1277655 d, 401.8412426 d, 600 d]
