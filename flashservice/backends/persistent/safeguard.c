/* The guess is the stable state at some T, found by descent on the Gibbs energy. Where T is held,
 * that is the answer. Otherwise its enthalpy rises with T, so guesses bracket the answer ever more
 * tightly, and the local solver is tried from each until it ends on a stable state. */
#include "flashservice/backends/persistent/safeguard.h"

#include "flashservice/backends/persistent/placement.h"
#include "flashservice/backends/persistent/solvers.h"
#include "flashservice/backends/persistent/verdict.h"

enum { GUESS_LIMIT = 80 };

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

static void start_from(const search *state, const guess *from)
{
    mf_cells *cell = state->cell;
    if (cell->at.T != from->T)
        mf_conditions_set(&cell->at, state->mixture, cell->target.p, from->T);
    mf_place_phases(cell, &from->split, &from->rival);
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

/* Mixes in a share of `other`, whose most foreign phase stays one of its own. */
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

/* A pure substance boils at one T, and a binary has three phases at one T. No guess hits that, so
 * this mixes the phases below it with those above. */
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
    both.rival.distance = HUGE_VAL;
    both.split.h = HUGE_VAL; /* it has had no search */
    blend(&both.split, other, share, mf_nc(state->mixture));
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
    if (state->distance == MF_METASTABLE_DISTANCE) {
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
        .cell = cell, .mixture = mixture, .options = options, .distance = MF_METASTABLE_DISTANCE};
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
