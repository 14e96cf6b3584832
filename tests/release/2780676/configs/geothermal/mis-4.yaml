# Problem 4 of the Geothermal Model Intercomparison Study (Stanford, 1980): production from the foot
# of a column makes a boiling zone grow under its cap. The grid and the steps are those of the
# reference; see docs/verification.md.
mesh: {box: {size: [2000 m], cells: [20], origin: [-2000 m]}, area: 1e4 m2}
gravity: 9.8
fluid: ../fluids/water.yaml
rock:
  - {porosity: 0.25, permeability: 1e-13 m2, density: 2500 kg/m3, heat_capacity: 1000 J/kg/K,
     bulk_conductivity: 1 W/m/K}
  - {where: {x: [-1000 m, 0 m]}, porosity: 0.15, permeability: 5e-15 m2}
relative_permeability: {model: corey, residual: {liquid: 0.3, gas: 0.05}}
initial:
  pressure: {hydrostatic: 101300 Pa, datum: 0 m}
  temperature: {along: x, points: [[-2000 m, 583.15 K], [-1000 m, 563.15 K], [0 m, 283.15 K]]}
boundaries:
  - {where: xmax, pressure: 101300 Pa, temperature: 283.15 K}
wells:
  - {name: well, at: [-1950 m], produce: {rate: 1 kg/s}}
observations:
  - {name: depth550m, at: [-550 m]}
  - {name: depth1050m, at: [-1050 m]}
  - {name: depth1550m, at: [-1550 m]}
  - {name: depth1950m, at: [-1950 m]}
time:
  step_ends: [
    100000, 300000, 700000, 1500000, 3100000, 6300000, 12700000, 25500000, 41270000, 57040000,
    72810000, 88580000, 104350000, 120120000, 135890000, 151660000, 167430000, 183200000, 198970000,
    214740000, 230510000, 246280000, 262050000, 277820000, 293590000, 309360000, 325130000,
    340900000, 356670000, 372440000, 388210000, 403980000, 419750000, 435520000, 451290000,
    467060000, 482830000, 498600000, 514370000, 530140000, 545910000, 561680000, 577450000,
    593220000, 608990000, 624760000, 640530000, 656300000, 672070000, 687840000, 703610000,
    719380000, 735150000, 750920000, 766690000, 782460000, 798230000, 814000000, 829770000,
    845540000, 861310000, 877080000, 892850000, 908620000, 924390000, 940160000, 955930000,
    971700000, 987470000, 1003240000, 1019010000, 1034780000, 1050550000, 1066320000, 1082090000,
    1097860000, 1113630000, 1129400000, 1145170000, 1160940000, 1176710000, 1192480000, 1208250000,
    1224020000, 1239790000, 1255560000, 1261000000]
