/* The viscosity (IAPWS 2008) and thermal conductivity (IAPWS 2011) of water, for industrial use. */
#ifndef MF_IF97_TRANSPORT_H
#define MF_IF97_TRANSPORT_H

#include "flashservice/backends/if97/regions.h"

/* [Pa s], from kg/m3 and K; without the critical enhancement. */
mf_dual mf_water_viscosity(mf_dual rho, mf_dual T);
/* [W/(m K)], with the critical enhancement. */
mf_dual mf_water_conductivity(const mf_water *water, mf_dual viscosity);

#endif
