# A hot wall boils the water in a layer of rock, and the steam drives it out at the far end.
mesh: {box: {size: [10 m], cells: [40]}}
fluid: fluid.yaml
rock:
  - {porosity: 0.2, permeability: 100 mD, density: 2650 kg/m3, heat_capacity: 1000 J/kg/K, conductivity: 2 W/m/K}
initial: {pressure: 1 MPa, temperature: 430 K}
boundaries:
  - {where: xmin, temperature: 550 K}
  - {where: xmax, pressure: 1 MPa, temperature: 430 K}
time: {end: 60 d}
