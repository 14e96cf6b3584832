# Water, in round figures for its normal boiling point. `make` builds the library.
backend: plugin
library: steam.so
parameters:
  name: H2O
  molar_mass: 18.015 g/mol
  boiling_point: 100 degC
  latent_heat: 40.66 kJ/mol
  liquid:
    density: 958 kg/m3
    expansivity: 9e-4 K^-1
    compressibility: 0.5 GPa^-1
    heat_capacity: 76 J/mol/K
    viscosity: 0.282 cP
    activation_temperature: 1650 K
    conductivity: 0.68 W/m/K
  gas:
    heat_capacity: 36 J/mol/K
    viscosity: 0.0123 cP
    conductivity: 0.025 W/m/K
