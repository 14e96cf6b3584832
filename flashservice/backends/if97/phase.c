/* Near a boundary T_b(p) of region 3, each property is q = q_outer + w (q_3 - q_outer), where w
 * rises from 0 to 1 as 3 t^2 - 2 t^3 while T crosses a band about T_b. */
#include "flashservice/backends/if97/phase.h"

static const double region1_end = 623.15;
/* [K] The jumps in h between regions are at most cp times 0.03 K, so h still rises with T in the
 * band. */
static const double half_band = 0.1;
static const double below_region3 = 16e6; /* [Pa] */

double mf_water_region3_start(void)
{
    return region1_end + half_band;
}

double mf_water_region3_end(double p)
{
    return p < below_region3 ? 0 : mf_if97_boundary_T(mf_constant(p)).value - half_band;
}

/* Just outside the saturated density, from where Newton's method stays on its own branch. */
static double first_density(double T, mf_water_side side)
{
    double spread = T < MF_WATER_TC ? mf_rough_cbrt(1 - T / MF_WATER_TC) : 0;
    return MF_WATER_RHOC * (side == MF_WATER_LIQUID ? 1.01 + 2.36 * spread : 0.99 - 1.92 * spread);
}

static mf_water region3_at(double p, double T, mf_water_side side)
{
    double rho = first_density(T, side), low = 0, high = INFINITY;
    mf_water water = mf_if97_region3(rho, T);
    for (int i = 0; i < 100 && fabs(water.p.value - p) > 1e-13 * p; i++) {
        double lack = p - water.p.value;
        *(lack > 0 ? &low : &high) = rho;
        double step = mf_clamp(lack / mf_max(water.p.by_a, 1e-9 * p), -0.2, 0.2);
        if (fabs(step) < 1e-13 || high - low < 1e-13 * rho)
            break;
        rho *= 1 + step;
        if (!(rho > low && rho < high))
            rho = (low + high) / 2;
        water = mf_if97_region3(rho, T);
    }
    return water;
}

/* `depth` [K] is how far T lies inside region 3, with derivatives by p and T. */
static mf_water blend(mf_water outer, mf_water inner, mf_dual depth)
{
    double t = (depth.value + half_band) / (2 * half_band);
    mf_dual w = mf_chain(depth, t * t * (3 - 2 * t), 3 * t * (1 - t) / half_band);
    mf_water_rebase(&outer, outer.p, outer.T);
    mf_water_rebase(&inner, inner.p, inner.T);
    outer.rho = mf_between(outer.rho, inner.rho, w);
    outer.h = mf_between(outer.h, inner.h, w);
    outer.cp = mf_between(outer.cp, inner.cp, w);
    outer.cv = mf_between(outer.cv, inner.cv, w);
    outer.rho_by_p = mf_between(outer.rho_by_p, inner.rho_by_p, w);
    return outer;
}

mf_water mf_water_phase(double p, double T, mf_water_side side)
{
    mf_dual depth = mf_constant(-INFINITY), dual_T = {T, 0, 1};
    if (side == MF_WATER_LIQUID)
        depth = mf_minus(dual_T, mf_constant(region1_end));
    else if (p >= below_region3)
        depth = mf_minus(mf_if97_boundary_T((mf_dual){p, 1, 0}), dual_T);
    if (depth.value >= half_band)
        return region3_at(p, T, side);
    mf_water outer = side == MF_WATER_LIQUID ? mf_if97_region1(p, T) : mf_if97_region2(p, T);
    return depth.value <= -half_band ? outer : blend(outer, region3_at(p, T, side), depth);
}
