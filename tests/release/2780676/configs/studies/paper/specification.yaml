# Equilibration at fixed (p, h) against fixed (p, T), on four meshes, by the published method.
case: ../../cold-co2/h4.yaml
set: {solver.preset: paper}
members:
  - {name: 4 m}
  - {name: 2 m, case: ../../cold-co2/h2.yaml}
  - {name: 1 m, case: ../../cold-co2/h1.yaml}
  - {name: 0.5 m, case: ../../cold-co2/h0.5.yaml}
grid: {equilibration.specification: [ph, pT]}
plots:
  - {x: name, y: [newton, flash_iterations], by: equilibration.specification}
