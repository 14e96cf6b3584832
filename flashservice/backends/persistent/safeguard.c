/* The guess is the stable state at some T, found by descent on the Gibbs energy. Where T is held,
 * that is the answer. Otherwise its enthalpy rises with T, so guesses bracket the answer ever more
 * tightly, and the local solver is tried from each until it ends on a stable state. */
#include "flashservice/backends/persistent/safeguard.h"

#include "flashservice/backends/persistent/solvers.h"
#include "flashservice/backends/persistent/verdict.h"
#include "flashservice/thermo/split.h"

enum { GUESS_LIMIT = 80 };

/* The tangent-plane distance below which a metastable root is too far from the truth to serve. */
static const double metastable_limit = -0.1;

typedef struct {
    bool known;
    double T;
    mf_split split;
    mf_rival rival;
} guess;

typedef struct {
    mf_cells *cell;
    const mf_mixture *mixture;
    const mf_flash_options *options;
    /* The least unstable root so far: the answer where more phases are stable than the fluid has.
     */
    double distance;
    mf_unknowns root;
    mf_mask second_liquid;
} search;

static void make_guess(guess *made, const search *state, double T)
{
    mf_cells *cell = state->cell;
    mf_conditions_set(&cell->at, state->mixture, cell->target.p, T);
    cell->iterations += mf_split_find(&made->split, &made->rival, &cell->at, cell->target.z);
    made->known = true;
    made->T = T;
}

/* Which of the fluid's phases the split's j-th is: the lightest is the gas, unless alone and dense.
 */
static int name_phase(const mf_split *split, int j, int np)
{
    int denser = 0;
    for (int k = 0; k < split->count; k++)
        denser += split->v[k] < split->v[j] || (split->v[k] == split->v[j] && k < j);
    bool gas = split->count > 1 ? denser + 1 == split->count : !split->dense[j];
    return gas ? np - 1 : denser;
}

/* An absent phase stands in for the one that is next to form or, failing that, copies another. */
static void start_from(const search *state, const guess *from)
{
    const mf_split *split = &from->split;
    mf_cells *cell = state->cell;
    int np = mf_np(state->mixture);
    size_t size = (size_t)mf_nc(state->mixture) * sizeof(double);
    bool rival = isfinite(from->rival.distance);
    cell->Y.T = from->T;
    cell->second_liquid = rival ? from->rival.dense : split->dense[0];
    for (int j = 0; j < np; j++) {
        cell->Y.y[j] = 0;
        memcpy(cell->Y.chi[j], rival ? from->rival.chi : split->x[0], size);
    }
    for (int j = 0; j < split->count; j++) {
        int named = name_phase(split, j, np);
        cell->Y.y[named] = split->count > 1 ? split->y[j] : 1;
        memcpy(cell->Y.chi[named], split->x[j], size);
        if (named == np - 1)
            cell->second_liquid = split->dense[j];
    }
    mf_evaluate(cell, state->mixture);
}

/* Whether the local solver goes from the guess to the stable state. */
static bool attempt(search *state, const guess *from)
{
    mf_cells *cell = state->cell;
    start_from(state, from);
    if (!mf_iterate(cell, state->options, true)) {
        if (state->options->method != MF_METHOD_PAPER)
            return false;
        start_from(state, from);
        if (!mf_newton(cell, state->options, true))
            return false;
    }
    /* A guess that is the answer has had its search. */
    if (cell->target.hold_T || fabs(from->split.h - cell->target.h) < 1e-5)
        return true;
    if (!mf_is_named_rightly(cell))
        return false;
    mf_differentiate(cell);
    mf_verdict verdict = mf_judge(cell, true, true);
    if (verdict.distance < 0 && verdict.distance > state->distance) {
        state->distance = verdict.distance;
        state->root = cell->Y;
        state->second_liquid = cell->second_liquid;
    }
    return verdict.stable;
}

/* A pure substance boils at one T, which no guess hits: mix the liquid below with the gas above. */
static bool attempt_boiling(search *state, const guess *below, const guess *above)
{
    const mf_split *liquid = &below->split, *gas = &above->split;
    if (!below->known || !above->known || liquid->count > 1 || gas->count > 1 ||
        !liquid->dense[0] || gas->dense[0])
        return false;
    guess both = *below;
    both.T = 0.5 * (below->T + above->T);
    both.split.count = 2;
    both.split.y[1] = (state->cell->target.h - liquid->h) / (gas->h - liquid->h);
    both.split.y[0] = 1 - both.split.y[1];
    both.split.v[1] = HUGE_VAL;
    both.split.dense[1] = false;
    memcpy(both.split.x[1], gas->x[0], sizeof gas->x[0]);
    return attempt(state, &both);
}

/* The T at which the enthalpy would be met if it went on as it does at the guess. */
static double extrapolate(const search *state, const guess *from)
{
    mf_linear_system system;
    mf_unknowns change;
    start_from(state, from);
    mf_differentiate(state->cell);
    mf_assemble(&system, state->cell, false);
    mf_solve(&system, state->mixture, 1);
    mf_read_change(&change, &system, state->mixture, 0);
    return from->T + change.T;
}

static double next_temperature(const search *state, const guess ends[2], int newest, int round)
{
    const double *range = state->mixture->T_range;
    double from = ends[newest].T, T = extrapolate(state, &ends[newest]);
    if (ends[0].known && ends[1].known) {
        bool usable = round % 2 == 0 && T > ends[0].T && T < ends[1].T;
        return usable ? T : 0.5 * (ends[0].T + ends[1].T);
    }
    /* Overshoot more each time, to find the other end. */
    double least = 1e-4 * (1 << (round < 12 ? round : 12));
    double reach = mf_clamp(1.1 * fabs(T / from - 1), least, 0.5);
    return mf_clamp(newest ? from / (1 + reach) : from * (1 + reach), range[0], range[1]);
}

static mf_cell_status settle_for_less(const search *state, const guess *last)
{
    if (state->distance == metastable_limit) {
        start_from(state, last);
        return MF_CELL_UNCONVERGED;
    }
    state->cell->Y = state->root;
    state->cell->second_liquid = state->second_liquid;
    mf_evaluate(state->cell, state->mixture);
    return MF_CELL_OK;
}

mf_cell_status mf_safeguard(mf_cells *cell, const mf_mixture *mixture,
                            const mf_flash_options *options)
{
    search state = {
        .cell = cell, .mixture = mixture, .options = options, .distance = metastable_limit};
    guess made, ends[2]; /* with too little enthalpy and with too much */
    ends[0].known = ends[1].known = false;
    double T = cell->Y.T;
    for (int round = 0; round < GUESS_LIMIT; round++) {
        make_guess(&made, &state, T);
        if (attempt(&state, &made))
            return MF_CELL_OK;
        if (cell->target.hold_T) {
            /* At a critical point the rival can be too close to the present phase to follow. */
            made.rival.distance = HUGE_VAL;
            return attempt(&state, &made) ? MF_CELL_OK : settle_for_less(&state, &made);
        }
        int side = made.split.h > cell->target.h;
        if (T == mixture->T_range[1 - side])
            return MF_CELL_OUT_OF_RANGE;
        ends[side] = made;
        if (attempt_boiling(&state, &ends[0], &ends[1]))
            return MF_CELL_OK;
        if (ends[1 - side].known && ends[1].T - ends[0].T < 1e-11 * T)
            break;
        T = next_temperature(&state, ends, side, round);
    }
    return settle_for_less(&state, &made);
}
