/* In 1e-7 Pa s, with t in degC and the rest in SI:
 *
 *     liquid   241.4 10^(247.8 / (t + 133.15)) (1 + 1.0467e-11 (t - 31.85) (p - p_sat))
 *     steam    80.4 + 0.407 t - rho (1.858 - 0.0059 t)
 */
#include "flashservice/backends/if97/ifc67_viscosity.h"

#include <stdbool.h>

static const double fade_from = 340, fade_to = 350;

static mf_dual line(mf_dual x, double at_zero, double derivative)
{
    return mf_chain(x, at_zero + derivative * x.value, derivative);
}

static mf_dual of_liquid(const mf_water *water, mf_dual t)
{
    mf_dual exponent = mf_over(mf_constant(247.8 * log(10)), line(t, 133.15, 1));
    mf_dual excess = mf_minus(water->p, mf_if97_saturation_p(water->T));
    mf_dual squeeze = line(mf_times(line(t, -31.85, 1), excess), 1, 1.0467e-11);
    return mf_scaled(241.4, mf_times(mf_exponential(exponent), squeeze));
}

static mf_dual of_steam(const mf_water *water, mf_dual t)
{
    return mf_minus(line(t, 80.4, 0.407), mf_times(water->rho, line(t, 1.858, -0.0059)));
}

mf_dual mf_ifc67_viscosity(const mf_water *water, mf_dual modern)
{
    mf_dual t = line(water->T, -273.15, 1);
    if (t.value >= fade_to)
        return modern;
    bool liquid = water->rho.value > MF_WATER_RHOC;
    mf_dual old = mf_scaled(1e-7, liquid ? of_liquid(water, t) : of_steam(water, t));
    if (t.value <= fade_from)
        return old;
    mf_dual way = mf_scaled(1 / (fade_to - fade_from), line(t, -fade_from, 1));
    return mf_between(old, modern, mf_times(mf_times(way, way), line(way, 3, -2)));
}
