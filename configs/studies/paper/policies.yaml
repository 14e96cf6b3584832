# Every policy with both Peng-Robinson backends, on the full-size case under the `fast` preset.
case: ../../cold-co2/h0.5.yaml
set: {time.tolerance: none}
members:
  - {name: every iteration, set: {equilibration: {policy: fixed}}}
  - {name: stride 3, set: {equilibration: {policy: fixed, stride: 3, tolerance: 1.0e-3}}}
  - {name: adaptive, set: {equilibration: {policy: adaptive}}}
  - {name: pT, set: {equilibration: {policy: fixed, specification: pT}}}
  - {name: auto, set: {equilibration: {policy: fixed, specification: auto}}}
grid: {fluid.backend: [persistent, michelsen]}
plots:
  - {x: name, y: [newton, flash_iterations, seconds_total], by: fluid.backend}
