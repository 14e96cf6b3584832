# Problem 2a of the Geothermal Model Intercomparison Study (Stanford, 1980): liquid is produced from
# a disc. The grid and the steps are those of the reference; see docs/verification.md.
mesh:
  radial:
    r:
      edges: [
        0, 0.3, 0.7, 1.3, 2.068, 3.042707469, 4.279757796, 5.849760652, 7.842330328, 10.37120083,
        13.58071772, 17.6540772, 22.82378281, 29.38491651, 37.71198163, 48.28027926, 61.69303791,
        78.71584525, 100.3203472, 127.7397083, 162.5390002, 206.7045336, 262.7572359, 333.8965427,
        424.1830188, 538.7701316, 684.1984061, 868.7687517, 1103.01627, 1400.311591, 1777.624052,
        2256.490293, 2864.243552, 3635.573813]
  thickness: 100 m
fluid: ../fluids/water.yaml
rock:
  - {porosity: 0.2, permeability: 1e-14 m2, density: 2650 kg/m3, heat_capacity: 1000 J/kg/K,
     bulk_conductivity: 0 W/m/K}
initial: {pressure: 9 MPa, temperature: 533.15 K}
wells:
  - {name: well, at: [0.15 m], produce: {rate: 14 kg/s}}
observations:
  - {name: r0.5m, at: [0.5 m]}
  - {name: r1m, at: [1 m]}
time:
  step_ends: [
    5, 12.5, 23.75, 40.625, 65.937, 103.906, 160.859, 246.289, 374.429, 566.649, 854.979, 1287.469,
    1936.199, 2909.299, 4368.899, 6558.399, 9842.599, 14768.9, 22158.4, 33242.4, 49868.4, 74807.4,
    86400]
