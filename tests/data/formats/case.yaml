# The run that wrote the files of each format. It is stopped at 1 d, and the tests resume it.
mesh: {box: {size: [40 m], cells: [4]}}
fluid: {backend: if97}
rock:
  - {porosity: 0.2, permeability: 1e-14 m2, density: 2650 kg/m3, heat_capacity: 1000 J/kg/K, conductivity: 2 W/m/K}
initial: {pressure: 5 MPa, temperature: 520 K}
boundaries:
  - {where: xmax, pressure: 5 MPa, temperature: 520 K}
wells:
  - {name: producer, at: [5 m], produce: {pressure: 1 MPa}}
time: {step_ends: [0.01 d, 1 d, 2 d]}
