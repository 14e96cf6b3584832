# The cold CO2 case's production curves as the targets for a step tighten: see docs/steps.md.
case: ../cold-co2/h2.yaml
members:
  - {name: none}
  - name: 32 K
    set: {time.targets: {pressure: 1.6 MPa, temperature: 32 K, saturation: 0.8, composition: 0.32}}
  - name: 16 K
    set: {time.targets: {pressure: 0.8 MPa, temperature: 16 K, saturation: 0.4, composition: 0.16}}
  - name: 8 K
    set: {time.targets: {pressure: 0.4 MPa, temperature: 8 K, saturation: 0.2, composition: 0.08}}
  - name: 4 K
    set: {time.targets: {pressure: 0.2 MPa, temperature: 4 K, saturation: 0.1, composition: 0.04}}
  - name: 2 K
    set: {time.targets: {pressure: 0.1 MPa, temperature: 2 K, saturation: 0.05, composition: 0.02}}
  - name: 1 K
    set: {time.targets: {pressure: 0.05 MPa, temperature: 1 K, saturation: 0.025, composition: 0.01}}
plots:
  - {well: producer, y: [rate, T, z_CO2]}
