#include "flashservice/backends/persistent/verdict.h"

#include "flashservice/cubic/crowding.h"
#include "flashservice/cubic/phase_names.h"

/* Flattened, so that the loops over phases unroll. */
__attribute__((flatten)) mf_mask mf_is_named_rightly(const mf_cells *cells)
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

static mf_mask is_crowded(const mf_cells *cells)
{
    const mf_phase *lightest = &cells->phases[mf_np(cells->at.mixture) - 1];
    return mf_is_crowded(&cells->at, cells->target.z, mf_not(mf_phase_is_dense(lightest)));
}

mf_mask mf_is_plainly_stable(const mf_cells *cells)
{
    /* The phases of a pure substance cover every root of its cubic. */
    mf_mask pure =
        (mf_count_held(cells->target.z, cells->at.mixture) == 1) & mf_not(cells->second_liquid);
    return pure | (are_distinct_minima(cells, 0.1) & mf_not(is_crowded(cells)));
}

/* Whether a phase is absent, and yet none sits on the rival. */
static mf_mask is_overlooked(const mf_cells *cells, const mf_rival *rival)
{
    const mf_mixture *mixture = cells->at.mixture;
    mf_mask room = mf_flag(false), followed = room;
    for (int j = 0; j < mf_np(mixture); j++) {
        mf_real gap = mf_splat(0);
        for (int i = 0; i < mf_nc(mixture); i++)
            gap += mf_abs(cells->Y.chi[j][i] - rival->chi[i]);
        room |= cells->Y.y[j] == 0;
        followed |= (cells->Y.y[j] == 0) & (gap < 1e-4 + 20 * cells->norm);
    }
    return room & mf_not(followed);
}

mf_verdict mf_judge(const mf_cells *cells, mf_mask wanted, mf_mask thorough)
{
    const mf_mixture *mixture = cells->at.mixture;
    int np = mf_np(mixture);
    mf_mask present[MF_NP], convex = mf_flag(true), lone = mf_flag(false);
    for (int j = 0; j < np; j++) {
        present[j] = cells->Y.y[j] > 0;
        lone |= cells->Y.y[j] == 1;
        convex &= mf_not(present[j]) | (mf_phase_convexity(&cells->phases[j], mixture) > 0);
    }
    mf_rival rival;
    mf_find_rival(&rival, &cells->at, &(mf_assemblage){np, cells->phases, present}, wanted & convex,
                  thorough | is_crowded(cells));
    /* The tangent plane is as uncertain as F, unless it is that of one phase that sees no other. */
    mf_mask blind =
        np > 2 ? is_overlooked(cells, &rival) : lone & mf_not(are_distinct_minima(cells, 0));
    mf_real allowance = mf_only(mf_not(blind & lone), 4 * cells->norm);
    return (mf_verdict){.stable = convex & (rival.distance >= MF_STABLE_DISTANCE - allowance),
                        .distance = rival.distance,
                        .blind = blind & (rival.convexity > 0.3)};
}
