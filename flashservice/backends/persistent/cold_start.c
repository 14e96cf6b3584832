/* A guess is the stable state at some T, found by minimising the Gibbs energy. For a pT flash that
 * is the result. A ph flash is nested: it solves H(T) = h, where the guesses' enthalpy H rises with
 * T, by Newton steps and bisection within a bracket. The local solver is started from each guess,
 * until it converges to a stable state. */
#include "flashservice/backends/persistent/cold_start.h"

#include "flashservice/backends/persistent/placement.h"
#include "flashservice/backends/persistent/root_stability.h"
#include "flashservice/backends/persistent/solvers.h"

enum { GUESS_LIMIT = 80 };

typedef struct {
    bool known;
    double T;
    mf_split split;
    mf_trial_phase trial;
} guess;

typedef struct {
    mf_cells *cell;
    const mf_mixture *mixture;
    const mf_flash_options *options;
    /* The least unstable root so far: the result where more phases are stable than the fluid
     * has. */
    double distance;
    mf_unknowns root;
    mf_mask second_liquid;
} search;

static void make_guess(guess *made, const search *state, double T)
{
    mf_cells *cell = state->cell;
    mf_conditions_set(&cell->at, state->mixture, cell->target.p, T);
    cell->iterations += mf_split_find(&made->split, &made->trial, &cell->at, cell->target.z);
    made->known = true;
    made->T = T;
}

static void start_from(const search *state, const guess *from)
{
    mf_cells *cell = state->cell;
    if (cell->at.T != from->T)
        mf_conditions_set(&cell->at, state->mixture, cell->target.p, from->T);
    mf_place_phases(cell, &from->split, &from->trial);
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
    /* A guess that meets the specification has already passed the stability test. */
    if (cell->target.hold_T || fabs(from->split.h - cell->target.h) < 1e-5)
        return true;
    if (!mf_is_labelled_correctly(cell))
        return false;
    mf_differentiate(cell);
    mf_stability stability = mf_test_stability(cell, true, true);
    if (stability.distance < 0 && stability.distance > state->distance) {
        state->distance = stability.distance;
        state->root = cell->Y;
        state->second_liquid = cell->second_liquid;
    }
    return stability.stable;
}

/* The phase of `among` that is most like the j-th of `split`, and how far they differ. */
static int find_nearest(const mf_split *among, const mf_split *split, int j, int nc, double *gap)
{
    int nearest = 0;
    *gap = HUGE_VAL;
    for (int k = 0; k < among->count; k++) {
        double difference = fabs(among->v[k] - split->v[j]) / (among->v[k] + split->v[j]);
        for (int i = 0; i < nc; i++)
            difference += fabs(among->x[k][i] - split->x[j][i]);
        if (difference < *gap) {
            *gap = difference;
            nearest = k;
        }
    }
    return nearest;
}

/* Mixes in the mole fraction `share` of `other`. Its phase that differs most from those of `split`
 * is added as a new phase, and the rest join the phases that they resemble. */
static void blend(mf_split *split, const mf_split *other, double share, int nc)
{
    int nearest[MF_NP] = {0}, foreign = 0;
    double gap[MF_NP] = {0};
    for (int j = 0; j < other->count; j++) {
        nearest[j] = find_nearest(split, other, j, nc, &gap[j]);
        foreign = gap[j] > gap[foreign] ? j : foreign;
    }
    for (int k = 0; k < split->count; k++)
        split->y[k] *= 1 - share;
    int added = nearest[foreign] = split->count++;
    split->y[added] = 0;
    split->dense[added] = other->dense[foreign];
    memcpy(split->x[added], other->x[foreign], sizeof split->x[added]);
    for (int j = 0; j < other->count; j++)
        split->y[nearest[j]] += share * other->y[j];
}

/* H(T) jumps where a pure substance boils or a binary has three phases, so no pT flash gives an h
 * within the jump. This mixes the states on either side by the lever rule. */
static bool attempt_boiling(search *state, const guess *below, const guess *above)
{
    if (!below->known || !above->known)
        return false;
    const guess *fuller = above->split.count > below->split.count ? above : below;
    const mf_split *other = fuller == below ? &above->split : &below->split;
    bool likely = fuller->split.count == 1 ? below->split.dense[0] && !above->split.dense[0]
                                           : above->T - below->T < 0.02 * below->T;
    if (!likely || fuller->split.count == mf_np(state->mixture))
        return false;
    guess both = *fuller;
    double share = (state->cell->target.h - both.split.h) / (other->h - both.split.h);
    both.T = 0.5 * (below->T + above->T);
    both.trial.distance = HUGE_VAL;
    both.split.h = HUGE_VAL; /* so that it gets a stability test */
    blend(&both.split, other, share, mf_nc(state->mixture));
    return attempt(state, &both);
}

/* The T after one Newton step of the ph system from the guess. */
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
    /* Overshoot more each time, to bracket the root. */
    double least = 1e-4 * (1 << (round < 12 ? round : 12));
    double reach = mf_clamp(1.1 * fabs(T / from - 1), least, 0.5);
    return mf_clamp(newest ? from / (1 + reach) : from * (1 + reach), range[0], range[1]);
}

static mf_cell_status accept_best_so_far(const search *state, const guess *last)
{
    if (state->distance == MF_METASTABLE_DISTANCE) {
        start_from(state, last);
        return MF_CELL_UNCONVERGED;
    }
    state->cell->Y = state->root;
    state->cell->second_liquid = state->second_liquid;
    mf_evaluate(state->cell, state->mixture);
    return MF_CELL_OK;
}

mf_cell_status mf_cold_start(mf_cells *cell, const mf_mixture *mixture,
                             const mf_flash_options *options)
{
    search state = {
        .cell = cell, .mixture = mixture, .options = options, .distance = MF_METASTABLE_DISTANCE};
    guess made, ends[2]; /* with too little enthalpy and with too much */
    ends[0].known = ends[1].known = false;
    double T = cell->Y.T;
    for (int round = 0; round < GUESS_LIMIT; round++) {
        make_guess(&made, &state, T);
        if (attempt(&state, &made))
            return MF_CELL_OK;
        if (cell->target.hold_T) {
            /* Near a critical point the trial phase can be too close to the present one for
             * Newton's method, so try the trivial solution for the absent phase. */
            made.trial.distance = HUGE_VAL;
            return attempt(&state, &made) ? MF_CELL_OK : accept_best_so_far(&state, &made);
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
    return accept_best_so_far(&state, &made);
}
