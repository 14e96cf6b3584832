/* Soreide and Whitson give water (w) an alpha of its own, and each solute one k with water in the
 * aqueous phase and another outside it. Here a single mixing rule passes from one to the other, so
 * that all phases lie on one Gibbs surface:
 *
 *     k_wi = (1 - W) k_outside + W (k_aqueous(T) + q_i (1 - x_w)),    W = x_w^2 (3 - 2 x_w).
 *
 * That adds 2 g(x_w) sum_i x_i G_i to A, once with g = x_w W and once with g = x_w W (1 - x_w).
 * A_i and A_ik in eos.c become half the first and second derivatives of n^2 A by the amounts.
 *
 * Water's volume is shifted by c(T) + K p / (p + P). The integral of that over p joins its Gibbs
 * energy in every phase alike, so it changes v and h but no equilibrium. Dissolved CO2 has a
 * greater partial molar volume than the cubic predicts, so the Gibbs energy also gains p x_CO2 W
 * times a volume. */
#include "flashservice/cubic/aqueous.h"

#include "flashservice/cubic/curve.h"

static const double co2_q = 0.28019, co2_swelling = 2.1e-6, shift_K = -0.87876e-6, shift_P = 2e8;

/* Derivatives in the next three functions are by ln T. */
MF_INLINE mf_curve water_alpha(const mf_conditions *at)
{
    static const double cold[] = {0, -0.0511994, 0.0356103, -0.00535047}; /* by powers of Tc / T */
    const double hot = -0.460847, at_Tc = hot + cold[1] + cold[2] + cold[3];
    const mf_brine *brine = &at->mixture->brine;
    double Tc = at->mixture->component[brine->water].Tc;
    mf_real inverse = Tc * at->inverse_T, linear = (hot + brine->salt_alpha) / Tc * at->T;
    mf_curve rest = mf_curve_polynomial(cold, 4, (mf_curve){inverse, -inverse, inverse});
    return (mf_curve){(1 - at_Tc) + linear + rest.value, linear + rest.derivative,
                      linear + rest.second_derivative};
}

MF_INLINE void set_shift(mf_conditions *at, mf_curve t)
{
    int w = at->mixture->brine.water;
    mf_curve c = mf_curve_polynomial(at->mixture->brine.shift, 3, t);
    mf_real p = at->p, inverse = 1 / (p + shift_P);
    at->shift = c.value + shift_K * p * inverse;
    at->shift_T = c.derivative * at->inverse_T;
    at->shift_p = shift_K * shift_P * inverse * inverse;
    at->ideal_h[w] +=
        p * (c.value - c.derivative) + shift_K * (p + shift_P * mf_log(shift_P * inverse));
    at->ideal_cp[w] += p * (c.derivative - c.second_derivative) * at->inverse_T;
}

void mf_aqueous_set(mf_conditions *at, const mf_real *alpha, const mf_real *D_alpha)
{
    const mf_mixture *mixture = at->mixture;
    int w = mixture->brine.water;
    mf_curve level = mf_levelled_temperature(at->T), water = water_alpha(at);
    mf_curve t = {0.01 * level.value - 3.5, 0.01 * level.derivative,
                  0.01 * level.second_derivative};
    mf_real beta = at->inverse_T * (1 / MF_GAS_CONSTANT);
    for (int i = 0; i < mf_nc(mixture); i++) {
        mf_curve other = {alpha[i], D_alpha[i], 0.5 * D_alpha[i]};
        mf_curve pair = mf_curve_product(water, i == w ? water : other);
        mf_curve gap = mf_curve_product(pair, mf_curve_polynomial(mixture->brine.k_gap[i], 3, t));
        mf_real scale = mixture->a[w][i] * (at->p * beta * beta);
        at->A[w][i] = at->A[i][w] = scale * pair.value;
        at->A1[w][i] = at->A1[i][w] = scale * pair.derivative;
        at->A2[w][i] = at->A2[i][w] = scale * pair.second_derivative;
        scale = mixture->root_a[w] * mixture->root_a[i] * (at->p * beta * beta);
        mf_real dense_scale = (i == mixture->brine.co2 ? -co2_q : 0) * scale;
        at->G[0][0][i] = scale * gap.value;
        at->G[0][1][i] = scale * gap.derivative;
        at->G[0][2][i] = scale * gap.second_derivative;
        at->G[1][0][i] = dense_scale * pair.value;
        at->G[1][1][i] = dense_scale * pair.derivative;
        at->G[1][2][i] = dense_scale * pair.second_derivative;
    }
    set_shift(at, t);
}

/* One of the two additions to A. `by` holds the derivatives of n g by each amount. */
typedef struct {
    mf_curve g;
    mf_real sum, by[MF_NC];
} aqueous_term;

MF_INLINE void set_aqueous_term(aqueous_term *term, const mf_conditions *at, int which, int order,
                                const mf_real *x)
{
    int w = at->mixture->brine.water;
    mf_curve water = {x[w], mf_splat(1), mf_splat(0)}, rest = {1 - x[w], mf_splat(-1), mf_splat(0)};
    term->g = mf_curve_product(water, mf_smooth_step(x[w]));
    if (which == 1)
        term->g = mf_curve_product(term->g, rest);
    term->sum = mf_splat(0);
    for (int i = 0; i < mf_nc(at->mixture); i++) {
        term->sum += x[i] * at->G[which][order][i];
        term->by[i] = term->g.value + term->g.derivative * ((double)(i == w) - x[w]);
    }
}

mf_real mf_aqueous_mix(const mf_conditions *at, int order, const mf_real *x, mf_real *with)
{
    mf_real total = mf_splat(0);
    for (int which = 0; which < 2; which++) {
        aqueous_term term;
        set_aqueous_term(&term, at, which, order, x);
        for (int i = 0; i < mf_nc(at->mixture); i++)
            with[i] += term.by[i] * term.sum + term.g.value * at->G[which][order][i];
        total += 2 * term.g.value * term.sum;
    }
    return total;
}

/* E = x_CO2 W, which weights the excess volume of dissolved CO2, and the derivatives of n E by each
 * amount. */
MF_INLINE mf_real dissolved_share(const mf_mixture *mixture, const mf_real *x, mf_real *by)
{
    int w = mixture->brine.water, c = mixture->brine.co2;
    mf_curve W = mf_smooth_step(x[w]);
    mf_real co2 = c < 0 ? mf_splat(0) : x[c];
    for (int i = 0; i < mf_nc(mixture); i++)
        by[i] = (double)(i == c) * W.value + co2 * W.derivative * ((double)(i == w) - x[w]);
    return co2 * W.value;
}

/* p dv / (R T), for the excess volume dv of dissolved CO2. */
MF_INLINE mf_real swelling_work(const mf_conditions *at)
{
    return (co2_swelling / MF_GAS_CONSTANT) * at->p * at->inverse_T;
}

void mf_aqueous_solve(mf_phase *phase, const mf_conditions *at)
{
    mf_real by[MF_NC];
    phase->swelling = co2_swelling * dissolved_share(at->mixture, phase->x, by);
    phase->v += phase->x[at->mixture->brine.water] * at->shift + phase->swelling;
    for (int i = 0; i < mf_nc(at->mixture); i++)
        phase->ln_phi[i] += swelling_work(at) * by[i];
}

/* `dxw_dn` holds the derivatives of x_w by each amount. */
MF_INLINE void swell_by_amount(mf_phase *phase, const mf_conditions *at, const mf_real *dxw_dn)
{
    int nc = mf_nc(at->mixture), c = at->mixture->brine.co2;
    mf_curve W = mf_smooth_step(phase->x[at->mixture->brine.water]);
    mf_real by[MF_NC], share = dissolved_share(at->mixture, phase->x, by), dxc_dn[MF_NC];
    for (int i = 0; i < nc; i++) {
        phase->v_n[i] += co2_swelling * (by[i] - share);
        dxc_dn[i] = (double)(i == c) - phase->x[c];
    }
    for (int i = 0; i < nc; i++)
        for (int k = 0; k < nc; k++)
            phase->ln_phi_n[i][k] +=
                swelling_work(at) *
                (W.derivative * (dxc_dn[i] * dxw_dn[k] + dxc_dn[k] * dxw_dn[i]) +
                 phase->x[c] * W.second_derivative * (dxw_dn[i] * dxw_dn[k]));
}

void mf_aqueous_by_amount(mf_phase *phase, const mf_conditions *at)
{
    int nc = mf_nc(at->mixture), w = at->mixture->brine.water;
    mf_real dxw_dn[MF_NC]; /* x_w by n_i */
    for (int i = 0; i < nc; i++) {
        dxw_dn[i] = (double)(i == w) - phase->x[w];
        phase->v_n[i] += at->shift * dxw_dn[i];
    }
    for (int which = 0; which < 2; which++) {
        const mf_real *G = at->G[which][0];
        aqueous_term term;
        set_aqueous_term(&term, at, which, 0, phase->x);
        for (int i = 0; i < nc; i++)
            for (int k = 0; k < nc; k++)
                phase->ln_phi_n[i][k] -=
                    phase->w * (term.g.second_derivative * term.sum * (dxw_dn[i] * dxw_dn[k]) +
                                (term.by[i] * G[k] + term.by[k] * G[i]));
    }
    if (at->mixture->brine.co2 >= 0)
        swell_by_amount(phase, at, dxw_dn);
}

void mf_aqueous_by_state(mf_phase *phase, const mf_conditions *at)
{
    mf_real water = phase->x[at->mixture->brine.water];
    phase->v_T += water * at->shift_T;
    phase->v_p += water * at->shift_p;
    phase->h_p += water * (at->shift - at->T * at->shift_T) + phase->swelling;
    mf_real by[MF_NC];
    dissolved_share(at->mixture, phase->x, by);
    for (int i = 0; i < mf_nc(at->mixture); i++) {
        mf_real work = swelling_work(at) * by[i];
        phase->ln_phi_p[i] += work * at->inverse_p;
        phase->ln_phi_T[i] -= work * at->inverse_T;
        phase->h_n[i] += co2_swelling * at->p * by[i];
    }
}
