/* Minimises the tangent-plane distance of a trial phase w = W / sum(W), for the fugacities ln f_i =
 * ln(x_i phi_i) of the present phases (Michelsen, 1982):
 *
 *     D = sum_i w_i (ln w_i + ln phi_i(w) - ln f_i).
 *
 * Its stationary points have r_i = ln W_i + ln phi_i(w) - ln f_i = 0. Each trial keeps to one root
 * of the cubic, since a minimum may lie on the root that has the higher Gibbs energy at the initial
 * guess. */
#include "flashservice/cubic/stability.h"

#include "flashservice/simd/dense.h"
#include "flashservice/simd/maths.h"

enum { SUBSTITUTIONS = 2, STEP_LIMIT = 60 };

typedef struct {
    const mf_conditions *at;
    const mf_assemblage *assemblage;
    const mf_phase *known;         /* a minimum to exclude, or NULL */
    mf_real x[MF_NC], ln_f[MF_NC]; /* of a present phase */
    mf_mask held[MF_NC];           /* whether z_i > 0 */
} tangent_plane;

typedef struct {
    mf_phase phase;
    mf_mask dense;
    mf_real ln_W[MF_NC], r[MF_NC], total, distance, error;
    mf_real base[MF_NC], step[MF_NC], base_distance; /* ln_W = base + step */
} trial_iterate;

/* dr/d(ln W), with room for a right-hand side. */
MF_INLINE void set_hessian(mf_real hessian[][MF_NC + 1], const mf_phase *phase, int nc)
{
    for (int i = 0; i < nc; i++) {
        for (int k = 0; k < nc; k++)
            hessian[i][k] = phase->ln_phi_n[i][k] * phase->x[k];
        hessian[i][i] += 1;
    }
}

mf_real mf_phase_convexity(const mf_phase *phase, const mf_mixture *mixture)
{
    mf_real hessian[MF_NC][MF_NC + 1];
    set_hessian(hessian, phase, mf_nc(mixture));
    return mf_dense_descend((mf_real *)hessian, MF_NC + 1, mf_nc(mixture), 0);
}

static void set_plane(tangent_plane *plane)
{
    const mf_assemblage *assemblage = plane->assemblage;
    for (int i = 0; i < mf_nc(plane->at->mixture); i++) {
        /* A component's fugacity is most accurate in the phase that is richest in it. */
        mf_real x = mf_splat(0), ln_phi = x;
        for (int j = 0; j < assemblage->count; j++) {
            const mf_phase *phase = &assemblage->phases[j];
            mf_mask richer = assemblage->present[j] & (phase->x[i] > x);
            x = mf_select(richer, phase->x[i], x);
            ln_phi = mf_select(richer, phase->ln_phi[i], ln_phi);
        }
        plane->held[i] = x > 1e-290;
        plane->x[i] = x;
        plane->ln_f[i] = mf_only(plane->held[i], mf_log(x) + ln_phi);
    }
}

static mf_real normalise(mf_real *x, int nc)
{
    mf_real total = mf_splat(0);
    for (int i = 0; i < nc; i++)
        total += x[i];
    mf_real scale = 1 / total;
    for (int i = 0; i < nc; i++)
        x[i] *= scale;
    return total;
}

static void evaluate_trial(trial_iterate *trial, const tangent_plane *plane)
{
    int nc = mf_nc(plane->at->mixture);
    mf_phase *phase = &trial->phase;
    for (int i = 0; i < nc; i++) {
        trial->ln_W[i] = mf_clamp(trial->base[i] + trial->step[i], -600, 600);
        phase->x[i] = mf_only(plane->held[i], mf_exp(trial->ln_W[i]));
    }
    trial->total = normalise(phase->x, nc);
    mf_phase_solve(phase, plane->at, trial->dense);
    trial->distance = -mf_log(trial->total);
    trial->error = mf_splat(0);
    for (int i = 0; i < nc; i++) {
        trial->r[i] = mf_only(plane->held[i], trial->ln_W[i] + phase->ln_phi[i] - plane->ln_f[i]);
        trial->distance += phase->x[i] * trial->r[i];
        trial->error = mf_max(trial->error, mf_abs(trial->r[i]));
    }
}

/* What Newton's method adds to the successive-substitution step -r, limited in length. */
static void newton_correction(trial_iterate *trial, const mf_conditions *at, mf_real *correction)
{
    int nc = mf_nc(at->mixture);
    mf_real hessian[MF_NC][MF_NC + 1], longest = mf_splat(0.5);
    mf_phase_by_amount(&trial->phase, at);
    set_hessian(hessian, &trial->phase, nc);
    for (int i = 0; i < nc; i++)
        hessian[i][nc] = -trial->r[i];
    mf_dense_descend((mf_real *)hessian, MF_NC + 1, nc, 1);
    for (int i = 0; i < nc; i++) {
        correction[i] = hessian[i][nc] + trial->r[i];
        longest = mf_max(mf_abs(correction[i]) * mf_sqrt(trial->phase.x[i]) * 4, longest);
    }
    for (int i = 0; i < nc; i++)
        correction[i] *= 0.5 / longest;
}

/* Backtracking: takes a new step if D has fallen, and else shortens the last one. */
static void advance(trial_iterate *trial, const mf_conditions *at, mf_mask moving, bool newton)
{
    int nc = mf_nc(at->mixture);
    mf_real correction[MF_NC];
    if (newton)
        newton_correction(trial, at, correction);
    mf_mask lower = moving & (trial->distance <= trial->base_distance + 1e-13);
    trial->base_distance = mf_select(lower, trial->distance, trial->base_distance);
    for (int i = 0; i < nc; i++) {
        mf_real step = newton ? correction[i] - trial->r[i] : -trial->r[i];
        mf_real retry = mf_select(moving, 0.3 * trial->step[i], trial->step[i]);
        trial->base[i] = mf_select(lower, trial->ln_W[i], trial->base[i]);
        trial->step[i] = mf_select(lower, step, retry);
    }
}

static mf_mask is_known(const mf_phase *phase, const tangent_plane *plane)
{
    const mf_assemblage *assemblage = plane->assemblage;
    mf_mask found = mf_flag(false);
    for (int j = 0; j < assemblage->count; j++)
        found |= assemblage->present[j] & mf_phases_alike(phase, &assemblage->phases[j],
                                                          mf_nc(plane->at->mixture), MF_SAME_PHASE);
    if (plane->known)
        found |= mf_phases_alike(phase, plane->known, mf_nc(plane->at->mixture), MF_SAME_PHASE);
    return found;
}

/* Keeps the trial if it is the lowest yet, and either a minimum or proof of instability. */
static void keep_if_lowest(trial_iterate *trial, const mf_conditions *at, mf_mask wanted,
                           mf_trial_phase *lowest)
{
    mf_mask conclusive = (trial->error < 1e-6) | (trial->distance < MF_STABLE_DISTANCE);
    mf_mask best = wanted & conclusive & (trial->distance < lowest->distance);
    if (!mf_any(best))
        return;
    mf_phase *phase = &trial->phase;
    mf_phase_by_amount(phase, at);
    lowest->distance = mf_select(best, trial->distance, lowest->distance);
    lowest->dense = mf_select_mask(best, mf_phase_is_dense(phase), lowest->dense);
    lowest->convexity = mf_select(best, mf_phase_convexity(phase, at->mixture), lowest->convexity);
    for (int i = 0; i < mf_nc(at->mixture); i++)
        lowest->chi[i] = mf_select(best, phase->x[i] * trial->total, lowest->chi[i]);
}

/* Starts from the amounts in trial->phase.x. */
static void descend(trial_iterate *trial, const tangent_plane *plane, bool dense, mf_mask wanted,
                    mf_trial_phase *lowest)
{
    int nc = mf_nc(plane->at->mixture);
    if (!mf_any(wanted))
        return;
    trial->dense = mf_flag(dense);
    normalise(trial->phase.x, nc);
    mf_phase_solve(&trial->phase, plane->at, trial->dense);
    trial->base_distance = mf_splat(HUGE_VAL);
    for (int i = 0; i < nc; i++) {
        trial->base[i] = plane->ln_f[i] - trial->phase.ln_phi[i];
        trial->step[i] = mf_splat(0);
    }
    for (int steps = 1;; steps++) {
        evaluate_trial(trial, plane);
        wanted &= mf_not(is_known(&trial->phase, plane));
        mf_mask moving = wanted & (trial->error > 1e-9);
        if (!mf_any(moving) || steps == STEP_LIMIT)
            break;
        advance(trial, plane->at, moving, steps >= SUBSTITUTIONS);
    }
    keep_if_lowest(trial, plane->at, wanted, lowest);
}

static void set_lightest(mf_real *x, const mf_assemblage *assemblage, int nc)
{
    mf_real v = mf_splat(0);
    for (int i = 0; i < nc; i++)
        x[i] = mf_splat(0);
    for (int j = 0; j < assemblage->count; j++) {
        const mf_phase *phase = &assemblage->phases[j];
        mf_mask lighter = assemblage->present[j] & (phase->v > v);
        v = mf_select(lighter, phase->v, v);
        for (int i = 0; i < nc; i++)
            x[i] = mf_select(lighter, phase->x[i], x[i]);
    }
}

static void try_all_starts(mf_trial_phase *lowest, const mf_conditions *at,
                           const mf_assemblage *assemblage, const mf_phase *known, mf_mask wanted,
                           mf_mask thorough)
{
    int nc = mf_nc(at->mixture);
    tangent_plane plane;
    plane.at = at;
    plane.assemblage = assemblage;
    plane.known = known;
    set_plane(&plane);
    lowest->distance = mf_splat(HUGE_VAL);
    lowest->dense = mf_flag(false);
    lowest->convexity = mf_splat(0);
    for (int i = 0; i < nc; i++)
        lowest->chi[i] = mf_splat(0);

    trial_iterate trial;
    mf_real *start = trial.phase.x;
    for (int i = 0; i < nc; i++) /* an ideal gas */
        start[i] = mf_only(plane.held[i], mf_exp(plane.ln_f[i]));
    descend(&trial, &plane, false, wanted, lowest);
    for (int i = 0; i < nc; i++) /* Wilson's vapour */
        start[i] = plane.x[i] * mf_vapour_pressure(at, i);
    descend(&trial, &plane, false, wanted & thorough, lowest);
    mf_real dew[MF_NC];
    for (int i = 0; i < nc; i++) /* Wilson's liquid */
        start[i] = dew[i] = plane.x[i] / mf_vapour_pressure(at, i);
    descend(&trial, &plane, true, wanted & thorough, lowest);
    /* Near its own critical point the lightest phase may have a denser phase of similar
     * composition, which Wilson's guesses miss. Adding 5 % of Wilson's liquid approaches it from
     * the dense side. */
    normalise(dew, nc);
    set_lightest(start, assemblage, nc);
    for (int i = 0; i < nc; i++)
        start[i] += 0.05 * dew[i];
    descend(&trial, &plane, true, wanted & thorough, lowest);
    for (int pure = 0; pure < nc; pure++) {
        for (int i = 0; i < nc; i++)
            start[i] = mf_splat(i == pure);
        mf_mask likely = thorough | mf_can_condense(at, pure);
        descend(&trial, &plane, true, wanted & likely & plane.held[pure], lowest);
    }
}

void mf_find_trial_phase(mf_trial_phase *lowest, const mf_conditions *at,
                         const mf_assemblage *assemblage, mf_mask wanted, mf_mask thorough)
{
    try_all_starts(lowest, at, assemblage, NULL, wanted, thorough);
}

void mf_find_next_trial_phase(mf_trial_phase *lowest, const mf_conditions *at,
                              const mf_assemblage *assemblage, const mf_phase *known)
{
    try_all_starts(lowest, at, assemblage, known, mf_flag(true), mf_flag(true));
}
