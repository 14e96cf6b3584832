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
 * energy in every phase alike, so it changes v and h but no equilibrium. */
#include "flashservice/thermo/aqueous.h"

#include "flashservice/thermo/curve.h"

static const double co2_q = 0.35033, shift_K = -0.87908e-6, shift_P = 2e8;

/* Derivatives in the next three functions are by ln T. */
MF_INLINE mf_curve water_alpha(const mf_conditions *at)
{
    const mf_brine *brine = &at->mixture->brine;
    double Tc = at->mixture->component[brine->water].Tc;
    mf_real inverse = Tc * at->inverse_T, fall = brine->alpha_slope / Tc * at->T;
    mf_real cold = 0.0034 * inverse * inverse * inverse;
    return (mf_curve){(1.453 - 0.0034) - fall + cold, -fall - 3 * cold, 9 * cold - fall};
}

MF_INLINE void set_shift(mf_conditions *at, mf_curve t)
{
    int w = at->mixture->brine.water;
    mf_curve c = mf_curve_polynomial(at->mixture->brine.shift, 3, t);
    mf_real p = at->p, inverse = 1 / (p + shift_P);
    at->shift = c.value + shift_K * p * inverse;
    at->shift_T = c.slope * at->inverse_T;
    at->shift_p = shift_K * shift_P * inverse * inverse;
    at->ideal_h[w] += p * (c.value - c.slope) + shift_K * (p + shift_P * mf_log(shift_P * inverse));
    at->ideal_cp[w] += p * (c.slope - c.bend) * at->inverse_T;
}

void mf_aqueous_set(mf_conditions *at, const mf_real *alpha, const mf_real *D_alpha)
{
    const mf_mixture *mixture = at->mixture;
    int w = mixture->brine.water;
    mf_curve level = mf_levelled_temperature(at->T), water = water_alpha(at);
    mf_curve t = {0.01 * level.value - 3.5, 0.01 * level.slope, 0.01 * level.bend};
    mf_real beta = at->inverse_T * (1 / MF_GAS_CONSTANT);
    for (int i = 0; i < mf_nc(mixture); i++) {
        mf_curve other = {alpha[i], D_alpha[i], 0.5 * D_alpha[i]};
        mf_curve pair = mf_curve_product(water, i == w ? water : other);
        mf_curve gap = mf_curve_product(pair, mf_curve_polynomial(mixture->brine.k_gap[i], 3, t));
        mf_real scale = mixture->a[w][i] * (at->p * beta * beta);
        at->A[w][i] = at->A[i][w] = scale * pair.value;
        at->A1[w][i] = at->A1[i][w] = scale * pair.slope;
        at->A2[w][i] = at->A2[i][w] = scale * pair.bend;
        scale = mixture->root_a[w] * mixture->root_a[i] * (at->p * beta * beta);
        mf_real dense_scale = (i == mixture->brine.co2 ? -co2_q : 0) * scale;
        at->G[0][0][i] = scale * gap.value;
        at->G[0][1][i] = scale * gap.slope;
        at->G[0][2][i] = scale * gap.bend;
        at->G[1][0][i] = dense_scale * pair.value;
        at->G[1][1][i] = dense_scale * pair.slope;
        at->G[1][2][i] = dense_scale * pair.bend;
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
        term->by[i] = term->g.value + term->g.slope * ((double)(i == w) - x[w]);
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

void mf_aqueous_by_amount(mf_phase *phase, const mf_conditions *at)
{
    int nc = mf_nc(at->mixture), w = at->mixture->brine.water;
    mf_real wetting[MF_NC]; /* x_w by n_i */
    for (int i = 0; i < nc; i++) {
        wetting[i] = (double)(i == w) - phase->x[w];
        phase->v_n[i] += at->shift * wetting[i];
    }
    for (int which = 0; which < 2; which++) {
        const mf_real *G = at->G[which][0];
        aqueous_term term;
        set_aqueous_term(&term, at, which, 0, phase->x);
        for (int i = 0; i < nc; i++)
            for (int k = 0; k < nc; k++)
                phase->ln_phi_n[i][k] -=
                    phase->w * (term.g.bend * term.sum * (wetting[i] * wetting[k]) +
                                (term.by[i] * G[k] + term.by[k] * G[i]));
    }
}

void mf_aqueous_by_state(mf_phase *phase, const mf_conditions *at)
{
    mf_real water = phase->x[at->mixture->brine.water];
    phase->v_T += water * at->shift_T;
    phase->v_p += water * at->shift_p;
    phase->h_p += water * (at->shift - at->T * at->shift_T);
}
