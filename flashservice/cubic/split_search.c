/* Stage-wise phase split: the unstable trial phase of the tangent-plane test is added, or replaces
 * a phase, until the Gibbs energy G stops falling. */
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

static void test_stability(const mf_split *split, const mf_conditions *at, mf_trial_phase *trial)
{
    mf_phase phases[MF_NP];
    mf_mask present[MF_NP];
    for (int j = 0; j < split->count; j++) {
        memcpy(phases[j].x, split->x[j], (size_t)mf_nc(at->mixture) * sizeof *phases[j].x);
        mf_phase_solve(&phases[j], at, split->dense[j]);
        present[j] = true;
    }
    mf_find_trial_phase(trial, at, &(mf_assemblage){split->count, phases, present}, true, true);
}

static void put_trial_phase(mf_split *split, int place, const mf_trial_phase *trial, int nc)
{
    double total = 0;
    for (int i = 0; i < nc; i++)
        total += trial->chi[i];
    for (int i = 0; i < nc; i++)
        split->x[place][i] = trial->chi[i] / total;
    split->dense[place] = trial->dense;
    if (place == split->count)
        split->count++;
    for (int j = 0; j < split->count; j++)
        split->y[j] = 1.0 / split->count;
}

/* Gibbs's phase rule: at a given p and T there are no more phases than components. */
static int most_phases(const mf_mixture *mixture, const double *z)
{
    int held = 0;
    for (int i = 0; i < mf_nc(mixture); i++)
        held += z[i] > 0;
    return held < mf_np(mixture) ? held : mf_np(mixture);
}

/* False if G falls neither by adding the trial phase nor by replacing a phase with it. */
static bool admit(mf_split *split, const mf_trial_phase *trial, const mf_conditions *at,
                  const double *z, int *iterations)
{
    const mf_split before = *split;
    bool room = before.count < most_phases(at->mixture, z), gained = false;
    int last = room ? before.count : before.count - 1;
    for (int place = room ? last : 0; place <= last; place++) {
        mf_split tried = before;
        put_trial_phase(&tried, place, trial, mf_nc(at->mixture));
        *iterations += mf_split_minimise(&tried, at, z);
        /* A trace of a new phase lowers G by less than rounding error. */
        double allowance = tried.count > split->count ? 1e-12 : -1e-14;
        if (tried.gibbs < split->gibbs + allowance) {
            *split = tried;
            gained = true;
        }
    }
    return gained;
}

int mf_split_find(mf_split *split, mf_trial_phase *trial, const mf_conditions *at, const double *z)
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
        test_stability(split, at, trial);
        if (trial->distance >= MF_STABLE_DISTANCE || round == ROUND_LIMIT ||
            !admit(split, trial, at, z, &iterations))
            return iterations;
    }
}
