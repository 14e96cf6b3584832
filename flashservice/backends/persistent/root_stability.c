#include "flashservice/backends/persistent/root_stability.h"

#include "flashservice/cubic/phase_names.h"
#include "flashservice/cubic/third_phase.h"

/* Flattened, so that the loops over phases unroll. */
__attribute__((flatten)) mf_mask mf_is_labelled_correctly(const mf_cells *cells)
{
    int np = mf_np(cells->at.mixture);
    mf_mask present[MF_NP], right = mf_flag(true);
    mf_real names[MF_NP];
    for (int j = 0; j < np; j++)
        present[j] = cells->Y.y[j] > 0;
    mf_name_phases(names, &(mf_assemblage){np, cells->phases, present}, cells->at.mixture);
    for (int j = 0; j < np; j++)
        right &= mf_not(present[j]) | (names[j] == (double)j);
    return right;
}

/* Whether the phases, absent ones too, are distinct local minima by at least `margin`. */
static mf_mask are_distinct_minima(const mf_cells *cells, double margin)
{
    const mf_mixture *mixture = cells->at.mixture;
    mf_mask clear = mf_flag(true);
    for (int j = 0; j < mf_np(mixture); j++) {
        clear &= mf_phase_convexity(&cells->phases[j], mixture) > margin;
        for (int k = 0; k < j; k++)
            clear &= mf_not(mf_phases_alike(&cells->phases[j], &cells->phases[k], mf_nc(mixture),
                                            MF_SAME_PHASE + margin));
    }
    return clear;
}

static mf_mask may_have_third_phase(const mf_cells *cells)
{
    const mf_phase *lightest = &cells->phases[mf_np(cells->at.mixture) - 1];
    return mf_may_have_third_phase(&cells->at, cells->target.z,
                                   mf_not(mf_phase_is_dense(lightest)));
}

mf_mask mf_can_skip_stability_test(const mf_cells *cells)
{
    /* A pure substance's liquid and vapour slots already cover both roots of its cubic. */
    mf_mask pure = (mf_components_present(cells->target.z, cells->at.mixture) == 1) &
                   mf_not(cells->second_liquid);
    return pure | (are_distinct_minima(cells, 0.1) & mf_not(may_have_third_phase(cells)));
}

/* Whether a phase is absent, but no absent phase has the trial phase's composition. */
static mf_mask is_untracked(const mf_cells *cells, const mf_trial_phase *trial)
{
    const mf_mixture *mixture = cells->at.mixture;
    mf_mask room = mf_flag(false), followed = room;
    for (int j = 0; j < mf_np(mixture); j++) {
        mf_real gap = mf_splat(0);
        for (int i = 0; i < mf_nc(mixture); i++)
            gap += mf_abs(cells->Y.chi[j][i] - trial->chi[i]);
        room |= cells->Y.y[j] == 0;
        followed |= (cells->Y.y[j] == 0) & (gap < 1e-4 + 20 * cells->norm);
    }
    return room & mf_not(followed);
}

mf_stability mf_test_stability(const mf_cells *cells, mf_mask wanted, mf_mask thorough)
{
    const mf_mixture *mixture = cells->at.mixture;
    int np = mf_np(mixture);
    mf_mask present[MF_NP], convex = mf_flag(true), lone = mf_flag(false);
    for (int j = 0; j < np; j++) {
        present[j] = cells->Y.y[j] > 0;
        lone |= cells->Y.y[j] == 1;
        convex &= mf_not(present[j]) | (mf_phase_convexity(&cells->phases[j], mixture) > 0);
    }
    mf_trial_phase trial;
    mf_find_trial_phase(&trial, &cells->at, &(mf_assemblage){np, cells->phases, present},
                        wanted & convex, thorough | may_have_third_phase(cells));
    /* The tangent plane has an error of the order of |F|, which the test allows for. The exception
     * is a lone phase with no distinct absent phase, whose plane is exact. */
    mf_mask untracked =
        np > 2 ? is_untracked(cells, &trial) : lone & mf_not(are_distinct_minima(cells, 0));
    mf_real allowance = mf_only(mf_not(untracked & lone), 4 * cells->norm);
    return (mf_stability){.stable = convex & (trial.distance >= MF_STABLE_DISTANCE - allowance),
                          .distance = trial.distance,
                          .untracked = untracked & (trial.convexity > 0.3)};
}
