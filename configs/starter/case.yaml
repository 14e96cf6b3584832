# Cold CO2 enters a warm, salty aquifer, rises, and finds its way around a lens of shale.
#
#     mofette run case.yaml        writes results/case
#     mofette plot results/case    draws it
#
# A bare number is SI; a number may carry a unit. `mofette check case.yaml` shows every default.

mesh:  # A vertical section: y points up. A gmsh mesh would be {file: NAME.msh}.
  box: {size: [120 m, 30 m], cells: [40, 15]}
  thickness: 10 m
gravity: 9.81

fluid:
  eos: soreide-whitson  # an equation of state that is fitted to CO2 and brine
  components: [H2O, CO2]
  salinity: 1 mol/kg

rock:  # Later entries override earlier ones where they apply, key by key.
  - porosity: 0.2
    permeability: 200 mD
    density: 2650 kg/m3
    heat_capacity: 900 J/kg/K
    conductivity: 2.5 W/m/K
  - where: {x: [0 m, 45 m], y: [14 m, 18 m]}  # the shale
    permeability: 0.01 mD
relative_permeability: {model: power, exponent: 2}

initial:
  pressure: {hydrostatic: 15 MPa, datum: 30 m}  # 15 MPa at the top
  temperature: 60 degC
  composition: {H2O: 1, CO2: 0}  # mole fractions

boundaries:  # A side with no entry is closed and insulated.
  - {where: xmax, state: initial}  # the aquifer goes on

wells:
  - name: injector
    at: [10 m, 5 m]
    inject: {rate: 5 t/d, temperature: 20 degC, composition: {H2O: 0, CO2: 1}}

time:  # Steps adapt by themselves. Each output, and the end, gets a snapshot.
  end: 90 d
  max_step: 5 d
  outputs: [10 d, 30 d]
