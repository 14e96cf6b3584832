# Constant viscosity against Lohrenz-Bray-Clark's: as it should be, and as the paper's code has it.
case: ../../cold-co2/h0.5.yaml
set: {solver.preset: paper}
members:
  - name: LBC times 0.0316
    set:
      fluid: ../../fluids/h2o_co2_lbc.yaml
      fluid.viscosity: {model: lbc, scale: 0.0316}
      solver.tolerance: 2.0e-5
      solver.increment_tolerance: 2.0e-5
  - name: LBC
    set:
      fluid: ../../fluids/h2o_co2_lbc.yaml
      solver.tolerance: 2.0e-5
      solver.increment_tolerance: 2.0e-5
  - name: constant
  - name: LBC times 0.0316, fast   # the published method fails on it
    set:
      fluid: ../../fluids/h2o_co2_lbc.yaml
      fluid.viscosity: {model: lbc, scale: 0.0316}
      solver.preset: fast
      time.tolerance: none
plots:
  - {x: name, y: [newton, flash_iterations]}
  - {well: producer, y: [z_CO2, h]}
