/* mu = mu_dilute + unit (P(rho vc)^4 - 1e-4),    unit = M^(1/2) pc^(2/3) / Tc^(1/6) centipoise,
 *
 * with M in g/mol, pc in atmospheres, mole-averaged Tc, pc, vc and M, and a quartic P. The dilute
 * gases follow Stiel and Thodos, and mix with Herning and Zipperer's weights x_i sqrt(M_i). */
#include "flashservice/cubic/viscosity.h"

#include "flashservice/cubic/brine_viscosity.h"
#include "flashservice/simd/maths.h"

/* Pa s, from SI. */
MF_INLINE mf_real viscosity_unit(mf_real Tc, mf_real pc, mf_real M)
{
    mf_real atmospheres = pc * (1 / 101325.0), square = atmospheres * atmospheres;
    return 1e-3 * mf_sqrt(1e3 * M) * mf_pow(square * square / Tc, 1. / 6);
}

void mf_dilute_gases_set(mf_dilute_gases *gases, const mf_mixture *mixture, mf_real T)
{
    gases->T = T;
    for (int i = 0; i < mf_nc(mixture); i++) {
        const mf_component *c = &mixture->component[i];
        mf_real unit = viscosity_unit(mf_splat(c->Tc), mf_splat(c->pc), mf_splat(c->molar_mass));
        mf_real reduced = T / c->Tc;
        mf_mask hot = reduced > 1.5;
        mf_real base = mf_select(hot, 4.58 * reduced - 1.67, reduced);
        mf_real base_T = mf_select(hot, mf_splat(4.58 / c->Tc), mf_splat(1 / c->Tc));
        mf_real power = mf_select(hot, mf_splat(0.625), mf_splat(0.94));
        mf_real factor = mf_select(hot, mf_splat(17.78e-5), mf_splat(34e-5));
        gases->mu[i] = unit * factor * mf_exp(power * mf_log(base));
        gases->mu_T[i] = gases->mu[i] * power * base_T / base;
    }
}

static void set_dilute_part(mf_viscosity *result, const mf_mixture *mixture,
                            const mf_dilute_gases *gases, const mf_real *x)
{
    int nc = mf_nc(mixture);
    mf_real weights = mf_splat(0), mu = weights, mu_T = weights;
    double root_M[MF_NC];
    for (int i = 0; i < nc; i++) {
        root_M[i] = sqrt(mixture->component[i].molar_mass);
        mf_real weight = x[i] * root_M[i];
        weights += weight;
        mu += weight * gases->mu[i];
        mu_T += weight * gases->mu_T[i];
    }
    mf_real scale = mixture->lbc_scale / weights;
    result->mu = mu * scale;
    result->mu_T = mu_T * scale;
    for (int i = 0; i < nc; i++)
        result->mu_x[i] = root_M[i] * (gases->mu[i] - mu / weights) * scale;
}

void mf_lbc_viscosity(mf_viscosity *result, const mf_mixture *mixture, const mf_dilute_gases *gases,
                      const mf_real *x, mf_real rho)
{
    static const double a[] = {0.1023, 0.023364, 0.058533, -0.040758, 0.0093324};
    int nc = mf_nc(mixture);
    mf_real Tc = mf_splat(0), pc = Tc, vc = Tc, M = Tc;
    for (int i = 0; i < nc; i++) {
        const mf_component *c = &mixture->component[i];
        Tc += x[i] * c->Tc;
        pc += x[i] * c->pc;
        vc += x[i] * c->vc;
        M += x[i] * c->molar_mass;
    }
    mf_real r = rho * vc, unit = mixture->lbc_scale * viscosity_unit(Tc, pc, M);
    mf_real P = a[0] + r * (a[1] + r * (a[2] + r * (a[3] + r * a[4])));
    mf_real P_r = a[1] + r * (2 * a[2] + r * (3 * a[3] + r * (4 * a[4])));
    mf_real excess = unit * ((P * P) * (P * P) - 1e-4), excess_r = 4 * unit * (P * P) * (P * P_r);

    set_dilute_part(result, mixture, gases, x);
    result->mu += excess;
    result->mu_rho = excess_r * vc;
    mf_real by_M = excess / (2 * M), by_pc = excess / (1.5 * pc), by_Tc = excess / (-6 * Tc);
    for (int i = 0; i < nc; i++) {
        const mf_component *c = &mixture->component[i];
        result->mu_x[i] +=
            by_M * c->molar_mass + by_pc * c->pc + by_Tc * c->Tc + excess_r * rho * c->vc;
    }
    if (mixture->brine_viscosity)
        mf_brine_viscosity(result, mixture, gases->T, x, rho);
}
