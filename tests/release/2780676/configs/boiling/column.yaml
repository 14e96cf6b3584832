# A well draws on a column of hot water. The water boils around it, and the front moves towards the
# far end, where the first state is held. At the near end a heater dries the rock to steam.
mesh: {box: {size: [100 m], cells: [100]}}
fluid: ../fluids/water.yaml
rock:
  - {porosity: 0.2, permeability: 1e-14 m2, density: 2650 kg/m3, heat_capacity: 1000 J/kg/K, conductivity: 2 W/m/K}
relative_permeability: {model: power, exponent: 2}
initial: {pressure: 5 MPa, temperature: 520 K}
boundaries:
  - {where: xmin, temperature: 650 K}
  - {where: xmax, pressure: 5 MPa, temperature: 520 K}
wells:
  - {name: producer, at: [10.5 m], produce: {pressure: 1 MPa}}
time: {end: 100 d, max_step: 5 d, outputs: [1 d, 10 d]}
