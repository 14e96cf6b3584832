#include "flashservice/backends/michelsen/phases.h"

#include "flashservice/cubic/third_phase.h"
#include "flashservice/simd/maths.h"

void mf_michelsen_keep_one(mf_michelsen_cell *cell, int name)
{
    cell->Y.regime = MF_ONE_PHASE;
    cell->Y.y[name] = 1;
    cell->Y.y[1 - name] = 0;
    memset(cell->Y.ln_K, 0, (size_t)mf_nc(cell->mixture) * sizeof(double));
    mf_michelsen_evaluate(cell);
}

/* Successive substitution, K = phi_liquid / phi_gas, for the components whose ln K is 0. */
static void fill_in_ratios(mf_michelsen_cell *cell)
{
    bool changed = false;
    mf_michelsen_evaluate(cell);
    for (int i = 0; i < mf_nc(cell->mixture); i++)
        if (cell->Y.ln_K[i] == 0) {
            cell->Y.ln_K[i] = mf_clamp(-cell->F[MF_AT_LN_K + i], -MF_LN_K_LIMIT, MF_LN_K_LIMIT);
            changed = true;
        }
    if (changed)
        mf_michelsen_evaluate(cell);
}

static void set_ratios(mf_michelsen_cell *cell, const double *liquid, const double *gas, bool dense)
{
    cell->Y.regime = dense ? MF_TWO_LIQUIDS : MF_LIQUID_AND_VAPOUR;
    for (int i = 0; i < mf_nc(cell->mixture); i++) {
        double ln_K = liquid[i] > 0 && gas[i] > 0 ? mf_log(gas[i] / liquid[i]) : 0;
        cell->Y.ln_K[i] = mf_clamp(ln_K, -MF_LN_K_LIMIT, MF_LN_K_LIMIT);
    }
    fill_in_ratios(cell);
}

void mf_michelsen_adopt(mf_michelsen_cell *cell, const mf_split *split)
{
    if (split->count == 1) {
        mf_michelsen_keep_one(cell, split->dense[0] ? MF_LIQUID : MF_GAS);
        return;
    }
    int gas = split->v[1] > split->v[0], liquid = 1 - gas;
    cell->Y.y[MF_LIQUID] = split->y[liquid];
    cell->Y.y[MF_GAS] = split->y[gas];
    set_ratios(cell, split->x[liquid], split->x[gas], split->dense[gas]);
}

void mf_michelsen_admit(mf_michelsen_cell *cell, const mf_trial_phase *trial)
{
    /* Of two liquids either may be the lighter; labelling settles that later. */
    if (mf_phase_is_dense(&cell->phases[0]) || !trial->dense) {
        cell->Y.y[MF_LIQUID] = 1;
        cell->Y.y[MF_GAS] = 0;
        set_ratios(cell, cell->z, trial->chi, trial->dense);
    } else {
        cell->Y.y[MF_LIQUID] = 0;
        cell->Y.y[MF_GAS] = 1;
        set_ratios(cell, trial->chi, cell->z, false);
    }
}

void mf_michelsen_boil(mf_michelsen_cell *cell, double y_gas)
{
    cell->Y.y[MF_LIQUID] = 1 - y_gas;
    cell->Y.y[MF_GAS] = y_gas;
    set_ratios(cell, cell->z, cell->z, false);
}

static void swap_phases(mf_michelsen_cell *cell)
{
    mf_michelsen_state *Y = &cell->Y;
    double y_gas = Y->y[MF_LIQUID];
    Y->y[MF_LIQUID] = Y->y[MF_GAS];
    Y->y[MF_GAS] = y_gas;
    for (int i = 0; i < mf_nc(cell->mixture); i++)
        Y->ln_K[i] = -Y->ln_K[i];
    Y->regime = mf_phase_is_dense(&cell->phases[MF_LIQUID]) ? MF_TWO_LIQUIDS : MF_LIQUID_AND_VAPOUR;
    mf_michelsen_evaluate(cell);
}

static double least_convexity(mf_michelsen_cell *cell)
{
    double least = 1;
    mf_michelsen_differentiate(cell);
    for (int j = 0; j < mf_phases_present(cell); j++)
        least = mf_min(least, mf_phase_convexity(&cell->phases[j], cell->mixture));
    return least;
}

bool mf_michelsen_name_phases(mf_michelsen_cell *cell)
{
    const mf_phase *phases = cell->phases;
    if (mf_phases_present(cell) == 1) {
        int name = mf_phase_is_dense(phases) ? MF_LIQUID : MF_GAS;
        if (name != mf_major_phase(cell))
            mf_michelsen_keep_one(cell, name);
        return least_convexity(cell) > 0;
    }
    if (phases[MF_LIQUID].v > phases[MF_GAS].v)
        swap_phases(cell);
    cell->Y.regime = mf_phase_is_dense(&phases[MF_GAS]) ? MF_TWO_LIQUIDS : MF_LIQUID_AND_VAPOUR;
    return !mf_phases_alike(&phases[0], &phases[1], mf_nc(cell->mixture), MF_SAME_PHASE) &&
           least_convexity(cell) > 0;
}

bool mf_michelsen_is_stable(mf_michelsen_cell *cell, bool thorough, mf_trial_phase *trial)
{
    static const mf_mask present[] = {true, true};
    const mf_phase *phases = cell->phases;
    int count = mf_phases_present(cell);
    trial->distance = HUGE_VAL;
    if (mf_components_present(cell->z, cell->mixture) == 1 &&
        (count == 2 || !phases->several_roots))
        return true;
    thorough = thorough || least_convexity(cell) < 0.1 ||
               mf_may_have_third_phase(&cell->at, cell->z, !mf_phase_is_dense(&phases[count - 1]));
    if (count == 2 && !thorough)
        return true;
    mf_find_trial_phase(trial, &cell->at, &(mf_assemblage){count, phases, present}, true, thorough);
    /* The tangent plane of two phases has an error of the order of |F|. */
    return trial->distance >= MF_STABLE_DISTANCE - (count == 2 ? 4 * cell->norm : 0);
}
