# The cold CO2 case's production curves as the tolerance in time tightens: see docs/steps.md.
case: ../cold-co2/h2.yaml
members:
  - {name: "none", set: {time.tolerance: none}}
  - {name: "0.02", set: {time.tolerance: 0.02}}
  - {name: "0.003", set: {time.tolerance: 0.003}}
  - {name: "0.001", set: {time.tolerance: 0.001}}
  - {name: "0.0001", set: {time.tolerance: 0.0001}}
plots:
  - {well: producer, y: [rate, T, z_CO2]}
