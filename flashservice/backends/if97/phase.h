/* One phase of water at (p, T), without jumps between the regions of IF97. SI, per kilogram. */
#ifndef MF_IF97_PHASE_H
#define MF_IF97_PHASE_H

#include "flashservice/backends/if97/regions.h"

typedef enum { MF_WATER_LIQUID, MF_WATER_GAS, MF_WATER_PHASES } mf_water_side;

/* Region 3 holds by itself between these temperatures; the second is 0 where p is too low. */
double mf_water_region3_start(void);
double mf_water_region3_end(double p);

/* The liquid side reaches up to the saturation temperature, or above the critical pressure to the
 * critical temperature, and the gas side down to it. */
mf_water mf_water_phase(double p, double T, mf_water_side side);

#endif
