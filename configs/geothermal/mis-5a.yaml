# Problem 5a of the Geothermal Model Intercomparison Study (Stanford, 1980): a well boils the hot
# corner of a slab, which cold water recharges. The grid and the steps are those of the reference;
# see docs/verification.md.
mesh: {box: {size: [300 m, 200 m], cells: [12, 8]}, thickness: 100 m}
fluid: ../fluids/water.yaml
rock:
  - {porosity: 0.35, permeability: 2.5e-14 m2, density: 2500 kg/m3, heat_capacity: 1000 J/kg/K,
     bulk_conductivity: 1 W/m/K}
relative_permeability: {model: corey, residual: {liquid: 0.3, gas: 0.1}}
initial:
  pressure: 3.6 MPa
  # 513.15 - 160 s^2 + 80 s^4, where s goes from 0 to 1 between 100 and 300 m from the origin
  temperature: {file: mis-5a-initial.csv, column: T_K}
boundaries:
  - {where: xmax, pressure: 3.6 MPa, temperature: 433.15 K}
wells:
  - {name: well, at: [62.5 m, 62.5 m], produce: {rate: 5 kg/s}}
observations:
  - {name: production, at: [62.5 m, 62.5 m]}
  - {name: observation, at: [162.5 m, 137.5 m]}
time: {end: 3.154e8 s, first_step: 1.577e6 s, max_step: 1.577e6 s, output_interval: 1.577e6 s,
       tolerance: none}  # the reference's own steps
