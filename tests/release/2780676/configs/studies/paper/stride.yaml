# How often to equilibrate: every n-th Newton iteration, or never (0).
case: ../../cold-co2/h4.yaml
set: {solver.preset: paper, time.end: 180 d, equilibration.tolerance: 1.0e-8}
grid: {equilibration.stride: [1, 2, 3, 4, 5, 0]}
plots:
  - {x: equilibration.stride, y: [newton, flash_iterations]}
