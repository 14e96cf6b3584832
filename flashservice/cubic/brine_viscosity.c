/* Brine: ln mu is a quartic in 1 / T, fitted to IAPWS water, plus Mao and Duan's cubic in salinity.
 * CO2: the correlation of Fenghour, Wakeham and Vesovic in T and density.
 *
 * Smooth steps lead from LBC to CO2's as the mole fraction of CO2 goes from 0.6 to 0.95, and to
 * brine's as the water in a cubic metre goes from 12 to 28 kmol, which leaves steam out. */
#include "flashservice/cubic/brine_viscosity.h"

#include "flashservice/cubic/curve.h"
#include "protocol/base/memory.h"

typedef struct {
    mf_real mu, mu_T, mu_rho;
} pure_viscosity;

MF_INLINE pure_viscosity viscosity_of_brine(mf_real T, double m)
{
    static const double water[] = {-7.8946, 4.4169, 2.8539, 2.6989, 1.9327};
    const double salt[] = {m * (-0.21319213 + m * (0.069161945 - 0.0025988855 * m)),
                           m * (1.3651589e-3 + m * (-2.7292263e-4 + 7.7989227e-6 * m)),
                           m * (-1.2191756e-6 + 2.0852448e-7 * m)};
    mf_curve level = mf_levelled_temperature(T);
    mf_real inverse = 350 / level.value;
    mf_curve coldness = {inverse - 1, -inverse * level.derivative / level.value, mf_splat(0)};
    mf_curve fresh = mf_curve_polynomial(water, MF_COUNT(water), coldness);
    mf_curve salted = mf_curve_polynomial(salt, MF_COUNT(salt), level);
    mf_real mu = mf_exp(fresh.value + salted.value);
    return (pure_viscosity){mu, mu * (fresh.derivative + salted.derivative) / T, mf_splat(0)};
}

MF_INLINE pure_viscosity viscosity_of_co2(mf_real T, mf_real rho)
{
    static const double a[] = {0.235156, -0.491266, 5.211155e-2, 5.347906e-2, -1.537102e-2};
    const double d11 = 0.4071119e-2, d21 = 0.7198037e-4, d64 = 0.2411697e-16, d81 = 0.2971072e-22;
    const double d82 = -0.1627888e-22, M = 0.0440095;
    mf_real cold = 251.196 / T, r = M * rho, r2 = r * r, r5 = r2 * r2 * r;
    mf_curve ln_T = {-mf_log(cold), mf_splat(1), mf_splat(0)};
    mf_curve section = mf_curve_polynomial(a, MF_COUNT(a), ln_T);
    mf_real dilute = 1.00697 * mf_sqrt(T) * mf_exp(-section.value);
    mf_real sixth = d64 * cold * cold * cold * r5, eighth = (d81 + d82 * cold) * r5 * r2;
    mf_real D_mu = dilute * (0.5 - section.derivative) - r * (3 * sixth + d82 * cold * r5 * r2);
    return (pure_viscosity){1e-6 * (dilute + r * (d11 + d21 * r + sixth + eighth)), 1e-6 * D_mu / T,
                            1e-6 * M * (d11 + 2 * d21 * r + 6 * sixth + 8 * eighth)};
}

/* Blends `result` into `pure` as `measure` rises from `low` to `high`. Returns d mu / d measure. */
MF_INLINE mf_real blend_viscosity(mf_viscosity *result, int nc, pure_viscosity pure,
                                  mf_real measure, double low, double high)
{
    mf_curve step = mf_smooth_step(mf_clamp((measure - low) / (high - low), 0, 1));
    mf_real kept = 1 - step.value, gap = pure.mu - result->mu;
    result->mu = kept * result->mu + step.value * pure.mu;
    result->mu_T = kept * result->mu_T + step.value * pure.mu_T;
    result->mu_rho = kept * result->mu_rho + step.value * pure.mu_rho;
    for (int i = 0; i < nc; i++)
        result->mu_x[i] *= kept;
    return gap * step.derivative / (high - low);
}

void mf_brine_viscosity(mf_viscosity *result, const mf_mixture *mixture, mf_real T,
                        const mf_real *x, mf_real rho)
{
    int nc = mf_nc(mixture), w = mixture->brine.water, c = mixture->brine.co2;
    if (c >= 0) {
        mf_real derivative = blend_viscosity(result, nc, viscosity_of_co2(T, rho), x[c], 0.6, 0.95);
        result->mu_x[c] += derivative;
    }
    if (w >= 0) {
        pure_viscosity brine = viscosity_of_brine(T, mixture->brine.salinity);
        mf_real derivative = blend_viscosity(result, nc, brine, x[w] * rho, 12e3, 28e3);
        result->mu_x[w] += derivative * rho;
        result->mu_rho += derivative * x[w];
    }
}
