/* A pT flash is the stability test and phase split of cubic/. A ph flash solves
 *
 *     H(T) = h,    H(T) = the enthalpy of the pT flash,
 *
 * by Newton's method within a bracket. H rises with T, but steeply in narrow boiling and by a jump
 * in a pure substance, so each T is also a start for the simultaneous iteration. */
#include "flashservice/backends/michelsen/search.h"

#include "flashservice/backends/michelsen/newton.h"
#include "flashservice/backends/michelsen/phases.h"

enum { MOST_TEMPERATURES = 100 };

typedef struct {
    double T, h; /* T is 0 until this end has been found */
    int lone;    /* the label of its only phase, or -1 */
} bracket_end;

typedef struct {
    mf_michelsen_cell *cell;
    mf_flash_options options;
    bracket_end cold, hot;
    double last_step;
    /* The least unstable two-phase split, for states where three phases are stable. */
    mf_michelsen_state metastable;
    double distance;
} temperature_search;

static void flash_at(mf_michelsen_cell *cell, double T, mf_split *split)
{
    mf_trial_phase trial;
    cell->Y.T = T;
    mf_conditions_set(&cell->at, cell->mixture, cell->p, T);
    cell->iterations += mf_split_find(split, &trial, &cell->at, cell->z);
    mf_michelsen_adopt(cell, split);
}

/* Whether the simultaneous iteration goes from the cell's Y to the stable state. */
static bool finishes(temperature_search *search)
{
    mf_michelsen_cell *cell = search->cell;
    mf_trial_phase trial;
    if (!mf_michelsen_converge(cell, &search->options))
        return false;
    if (mf_michelsen_is_stable(cell, true, &trial))
        return true;
    if (mf_phases_present(cell) == 2 && trial.distance > search->distance) {
        search->metastable = cell->Y;
        search->distance = trial.distance;
    }
    return false;
}

/* Between a liquid and a vapour, the lever rule on h gives the phase fraction to start from. */
static bool finishes_boiling(temperature_search *search)
{
    const bracket_end *cold = &search->cold, *hot = &search->hot;
    mf_michelsen_cell *cell = search->cell;
    if (cold->lone != MF_LIQUID || hot->lone != MF_GAS)
        return false;
    cell->Y.T = 0.5 * (cold->T + hot->T);
    mf_michelsen_boil(cell, (cell->h - cold->h) / (hot->h - cold->h));
    return finishes(search);
}

/* Newton's step from T, or bisection where that leaves the bracket or is slow to shrink. */
static double next_in_bracket(temperature_search *search, double T, double step)
{
    const double *range = search->cell->mixture->T_range;
    double low = search->cold.T, high = search->hot.T;
    if (low == 0 || high == 0) {
        double reach = mf_min(mf_max(1.1 * fabs(step), 0.5 * search->last_step), 0.4 * T);
        search->last_step = mf_max(reach, 1e-3);
        return mf_clamp(T + (low == 0 ? -1 : 1) * search->last_step, range[0], range[1]);
    }
    if (!(T + step > low && T + step < high && fabs(step) < 0.5 * search->last_step))
        step = 0.5 * (low + high) - T;
    search->last_step = fabs(step);
    return T + step;
}

/* This split has passed the stability test, and only needs converging to the tolerance. */
static bool polish(temperature_search *search)
{
    const mf_michelsen_state split = search->cell->Y;
    if (mf_michelsen_converge(search->cell, &search->options))
        return true;
    /* Near a critical point Newton's method can diverge from a split that met the tolerance. */
    search->cell->Y = split;
    mf_michelsen_evaluate(search->cell);
    return search->cell->norm <= search->options.tolerance;
}

static mf_cell_status search_temperature(temperature_search *search)
{
    mf_michelsen_cell *cell = search->cell;
    mf_michelsen_state last = cell->Y;
    double T = cell->Y.T, dY[MF_SMOOTH_ROWS] = {0};
    for (int round = 0; round < MOST_TEMPERATURES; round++) {
        mf_split split;
        flash_at(cell, T, &split);
        last = cell->Y;
        bool too_hot = split.h > cell->h;
        *(too_hot ? &search->hot : &search->cold) =
            (bracket_end){T, split.h, split.count == 1 ? mf_major_phase(cell) : -1};
        mf_michelsen_step(cell, dY);
        if (fabs(split.h - cell->h) < 1e-5 ? polish(search) : finishes(search))
            return MF_CELL_OK;
        if (T == cell->mixture->T_range[!too_hot])
            return MF_CELL_OUT_OF_RANGE;
        if (finishes_boiling(search))
            return MF_CELL_OK;
        if (fabs(search->hot.T - search->cold.T) < 1e-11 * T)
            break;
        T = next_in_bracket(search, T, isfinite(dY[MF_AT_T]) ? dY[MF_AT_T] : 0);
    }
    bool serves = search->distance > MF_METASTABLE_DISTANCE;
    cell->Y = serves ? search->metastable : last;
    mf_michelsen_evaluate(cell);
    return serves ? MF_CELL_OK : MF_CELL_UNCONVERGED;
}

mf_cell_status mf_michelsen_search(mf_michelsen_cell *cell, const mf_flash_options *options)
{
    temperature_search search = {
        .cell = cell, .options = *options, .cold.lone = -1, .hot.lone = -1, .distance = -HUGE_VAL};
    /* The stability test allows for an error of the order of |F|, so that must be small. */
    search.options.tolerance = mf_min(options->tolerance, 1e-8);
    if (!cell->hold_T)
        return search_temperature(&search);
    mf_split split;
    flash_at(cell, cell->Y.T, &split);
    return polish(&search) ? MF_CELL_OK : MF_CELL_UNCONVERGED;
}
