/* Adds the phase that the tangent-plane test finds, or swaps it in, until G stops falling. */
#include "flashservice/cubic/split.h"

enum { ROUND_LIMIT = 8 };

static void set_lone_phase(mf_split *split, const mf_conditions *at, const double *z, bool dense)
{
    split->count = 1;
    split->y[0] = 1;
    split->dense[0] = dense;
    memcpy(split->x[0], z, (size_t)mf_nc(at->mixture) * sizeof *z);
    mf_split_minimise(split, at, z);
}

static void test_stability(const mf_split *split, const mf_conditions *at, mf_rival *rival)
{
    mf_phase phases[MF_NP];
    mf_mask present[MF_NP];
    for (int j = 0; j < split->count; j++) {
        memcpy(phases[j].x, split->x[j], (size_t)mf_nc(at->mixture) * sizeof *phases[j].x);
        mf_phase_solve(&phases[j], at, split->dense[j]);
        present[j] = true;
    }
    mf_find_rival(rival, at, &(mf_assemblage){split->count, phases, present}, true, true);
}

static void put_rival(mf_split *split, int place, const mf_rival *rival, int nc)
{
    double total = 0;
    for (int i = 0; i < nc; i++)
        total += rival->chi[i];
    for (int i = 0; i < nc; i++)
        split->x[place][i] = rival->chi[i] / total;
    split->dense[place] = rival->dense;
    if (place == split->count)
        split->count++;
    for (int j = 0; j < split->count; j++)
        split->y[j] = 1.0 / split->count;
}

/* At a given p and T there are no more phases than components. */
static int most_phases(const mf_mixture *mixture, const double *z)
{
    int held = 0;
    for (int i = 0; i < mf_nc(mixture); i++)
        held += z[i] > 0;
    return held < mf_np(mixture) ? held : mf_np(mixture);
}

/* False if the rival gains nothing in any place. */
static bool admit(mf_split *split, const mf_rival *rival, const mf_conditions *at, const double *z,
                  int *iterations)
{
    const mf_split before = *split;
    bool room = before.count < most_phases(at->mixture, z), gained = false;
    int last = room ? before.count : before.count - 1;
    for (int place = room ? last : 0; place <= last; place++) {
        mf_split tried = before;
        put_rival(&tried, place, rival, mf_nc(at->mixture));
        *iterations += mf_split_minimise(&tried, at, z);
        /* A trace of a new phase gains less than rounding error. */
        double allowance = tried.count > split->count ? 1e-12 : -1e-14;
        if (tried.gibbs < split->gibbs + allowance) {
            *split = tried;
            gained = true;
        }
    }
    return gained;
}

int mf_split_find(mf_split *split, mf_rival *rival, const mf_conditions *at, const double *z)
{
    set_lone_phase(split, at, z, true);
    if (split->dense[0]) {
        mf_split vapour;
        set_lone_phase(&vapour, at, z, false);
        if (vapour.gibbs < split->gibbs)
            *split = vapour;
    }
    int iterations = 1;
    for (int round = 0;; round++) {
        test_stability(split, at, rival);
        if (rival->distance >= MF_STABLE_DISTANCE || round == ROUND_LIMIT ||
            !admit(split, rival, at, z, &iterations))
            return iterations;
    }
}
