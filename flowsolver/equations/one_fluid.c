/* In potentials.c a phase that one side lacks has the other side's density there. That suits water
 * under steam. But a fluid that only goes by two names, as in a miscible flood, has one density in
 * each cell. So the absent part of each side k takes that side's own specific weight W_k instead:
 *
 *     correction = L sum_k a_k (1 - s_k) (W_k - W_mean).
 *
 * L is the product of the two sides' loneness, times a smooth step from 1 to 0 as W_k come to
 * differ by a factor of 1.35 to 2. */
#include "flowsolver/equations/one_fluid.h"

/* Of |W_0 - W_1| / (W_0 + W_1). */
static const double alike = 0.15, unlike = 1.0 / 3;

/* A property of side k, which is a constant unless that is the side whose variables count. */
static mf_dual of_side(mf_dual r, mf_dual property, bool varies)
{
    return varies ? mf_dual_copy(r, property) : mf_dual_constant(r, mf_dual_value(property));
}

static mf_dual likeness(mf_dual L, const mf_state *state, const mf_index point[2], int side)
{
    MF_DUAL(sum, state->width);
    MF_DUAL(own, state->width);
    mf_dual_constant(L, 0);
    for (int k = 0; k < 2; k++) {
        mf_dual_add(sum, 1, of_side(own, mf_lone_weight(state, point[k]), k == side));
        mf_dual_add(L, k ? -1 : 1, own);
    }
    mf_dual_smooth_step(L, mf_dual_abs(L, mf_dual_divide(L, L, sum)), unlike, alike);
    for (int k = 0; k < 2; k++)
        mf_dual_multiply(L, L, of_side(own, mf_loneness(state, point[k]), k == side));
    return L;
}

mf_dual mf_one_fluid_correction(mf_dual flux, const mf_state *state, const mf_two_sides *sides,
                                int phase, int side)
{
    MF_DUAL(mean, state->width);
    MF_DUAL(presence, state->width);
    MF_DUAL(own, state->width);
    for (int k = 0; k < 2; k++) {
        mf_dual_add(mean, 1,
                    of_side(own, mf_specific_weight(state, sides->point[k], phase), k == side));
        mf_dual_add(presence, 1,
                    of_side(own, mf_presence(state, sides->point[k], phase), k == side));
    }
    mf_dual_divide(mean, mean, presence);
    mf_dual_constant(flux, 0);
    for (int k = 0; k < 2; k++) {
        mf_dual_add_constant(
            of_side(presence, mf_presence(state, sides->point[k], phase), k == side), -1);
        mf_dual_add(of_side(own, mf_lone_weight(state, sides->point[k]), k == side), -1, mean);
        mf_dual_add_product(flux, -sides->coefficient[k], presence, own);
    }
    return mf_dual_multiply(flux, flux, likeness(own, state, sides->point, side));
}
