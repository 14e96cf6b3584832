# How often to equilibrate, under either specification: the first month on the coarsest mesh.
case: ../cold-co2/h4.yaml
set: {time.end: 30 d, equilibration.policy: fixed}
members:
  - {name: ph, set: {equilibration.specification: ph}}
  - {name: pT, set: {equilibration.specification: pT}}
grid:
  equilibration.stride: [1, 2, 3]
plots:
  - {x: equilibration.stride, y: [newton, flash_iterations], by: name}
  - {well: producer, y: [z_CO2, h]}
