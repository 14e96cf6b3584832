# How tightly to equilibrate.
case: ../../cold-co2/h4.yaml
set: {solver.preset: paper, time.end: 180 d}
grid: {equilibration.tolerance: [1.0e-1, 1.0e-2, 1.0e-3, 1.0e-4, 1.0e-5, 1.0e-6, 1.0e-7, 1.0e-8]}
plots:
  - {x: equilibration.tolerance, y: [newton, flash_iterations], log: [x]}
