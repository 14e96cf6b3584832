#include "flowsolver/solver/newton/well_stops.h"

#include <math.h>

#include "flowsolver/equations/wells/flow.h"
#include "protocol/flash/batch.h"

static const double near_miss_share = 0.25; /* of a perforation's drive */
enum { BISECTIONS = 50, SEARCH_BISECTIONS = 30, FIRST_WARY_ITERATION = 3 };

static double *dp_of(const mf_update *update, const mf_well_flow *flow, size_t k)
{
    return update->dX + (size_t)flow->well->perforations[k].cell * flow->state->n_x + MF_X_P;
}

/* With the well at its given pressure, after a `share` of the step; negative where it is closed. */
static double drive_after(const mf_update *update, const mf_well_flow *flow, size_t k, double share)
{
    const mf_control *control = &flow->well->control;
    double excess = mf_of_perforation(flow, flow->balanced, k)[MF_AT_VALUE] +
                    share * *dp_of(update, flow, k) - control->pressure;
    return control->injects ? -excess : excess;
}

static double rate_after(const mf_update *update, const mf_well_flow *flow, double share)
{
    double rate = 0;
    for (size_t k = 0; k < flow->well->n_perforations; k++)
        rate += mf_of_perforation(flow, flow->conductance, k)[MF_AT_VALUE] *
                fmax(drive_after(update, flow, k, share), 0);
    return rate;
}

/* A step between shut and the full rate stops at half of that. */
static double share_to_halfway(const mf_update *update, const mf_well_flow *flow)
{
    double full = flow->well->control.rate, short_of = 0, past = 1;
    double before = rate_after(update, flow, 0), after = rate_after(update, flow, 1);
    if (fmin(before, after) > 0 || fmax(before, after) <= full)
        return 1;
    for (int k = 0; k < BISECTIONS; k++) {
        double share = (short_of + past) / 2;
        bool has_passed = (rate_after(update, flow, share) > full / 2) == (after > before);
        *(has_passed ? &past : &short_of) = share;
    }
    return past;
}

/* A step that aims far beyond is no near miss, and stopping it would only leave a bump. */
static void stop_near_misses(mf_update *update, const mf_well_flow *flow)
{
    for (size_t k = 0; k < flow->well->n_perforations; k++) {
        double before = drive_after(update, flow, k, 0), after = drive_after(update, flow, k, 1);
        if (after < 0 && after > -near_miss_share * before)
            *dp_of(update, flow, k) = flow->well->control.injects ? before : -before;
    }
}

/* Solves the well as it would be after a `share` of the step, into `after`. */
static void look_ahead(const mf_update *update, const mf_well_flow *flow, double share,
                       mf_well_flow *after)
{
    for (size_t k = 0; k < flow->well->n_perforations; k++)
        mf_of_perforation(after, after->balanced, k)[MF_AT_VALUE] =
            mf_of_perforation(flow, flow->balanced, k)[MF_AT_VALUE] +
            share * *dp_of(update, flow, k);
    mf_well_flow_settle(after);
}

enum { OPENS = 1, CLOSES = 2, SWITCHES = 4, ANY_CHANGE = OPENS | CLOSES | SWITCHES };

static unsigned changes_between(const mf_well_flow *before, const mf_well_flow *after)
{
    unsigned changes = before->mode != after->mode ? SWITCHES : 0;
    for (size_t k = 0; k < before->well->n_perforations; k++) {
        bool was_open = mf_of_perforation(before, before->drive, k)[MF_AT_VALUE] > 0;
        bool is_open = mf_of_perforation(after, after->drive, k)[MF_AT_VALUE] > 0;
        if (is_open != was_open)
            changes |= is_open ? OPENS : CLOSES;
    }
    return changes;
}

/* Narrows a range of shares down to where the well comes to differ from `known` by such `changes`.
 * Leaves `probe` at the range's start. */
static void find_change(const mf_update *update, const mf_well_flow *flow,
                        const mf_well_flow *known, unsigned changes, mf_well_flow *probe,
                        double range[2])
{
    for (int k = 0; k < SEARCH_BISECTIONS; k++) {
        double share = (range[0] + range[1]) / 2;
        look_ahead(update, flow, share, probe);
        range[(changes_between(known, probe) & changes) != 0] = share;
    }
    look_ahead(update, flow, range[0], probe);
}

/* The open perforations are made to bear the whole rate, so they can overshoot and hand it to the
 * closed ones, which then do the same. Such a step stops while both are open. */
static double share_before_handover(const mf_update *update, const mf_well_flow *flow,
                                    mf_well_flow *probe)
{
    double range[2] = {0, 1};
    find_change(update, flow, flow, CLOSES, probe, range);
    return changes_between(flow, probe) & OPENS ? range[0] : 1;
}

/* Newton's method cannot cycle on a piecewise linear function if it passes one kink at a time
 * (Katzenelson, 1965). This lands midway between the first and the second. */
static double share_past_one_change(const mf_update *update, const mf_well_flow *flow,
                                    mf_well_flow *probe)
{
    double first[2] = {0, 1};
    mf_well_flow next = mf_well_flow_solve(flow->well, flow->model, flow->state);
    find_change(update, flow, flow, ANY_CHANGE, probe, first);
    look_ahead(update, flow, first[1], &next);
    double second[2] = {first[1], 1};
    find_change(update, flow, &next, ANY_CHANGE, probe, second);
    mf_well_flow_free(&next);
    return second[1] < 1 ? (first[1] + second[0]) / 2 : 1;
}

static double share_for_well(const mf_update *update, const mf_well_flow *flow, bool is_wary)
{
    double share = flow->well->control.pressure > 0 ? share_to_halfway(update, flow) : 1;
    if (flow->well->n_perforations == 1)
        return share;
    mf_well_flow probe = mf_well_flow_solve(flow->well, flow->model, flow->state);
    look_ahead(update, flow, 1, &probe);
    unsigned changes = changes_between(flow, &probe);
    if (changes && is_wary)
        share = share_past_one_change(update, flow, &probe);
    else if (flow->mode == MF_WELL_AT_RATE && (changes & OPENS) && (changes & CLOSES))
        share = fmin(share, share_before_handover(update, flow, &probe));
    mf_well_flow_free(&probe);
    return share;
}

void mf_update_stop_at_wells(mf_update *update, const mf_state *state, const mf_model *model,
                             int iteration)
{
    double share = 1;
    for (const mf_well *well = model->wells; well < model->wells + model->n_wells; well++) {
        if (well->control.shut || well->control.rate == 0)
            continue;
        mf_well_flow flow = mf_well_flow_solve(well, model, state);
        share = fmin(share, share_for_well(update, &flow, iteration >= FIRST_WARY_ITERATION));
        if (iteration >= MF_FIRST_LATE_ITERATION && flow.mode == MF_WELL_AT_PRESSURE &&
            well->n_perforations == 1)
            stop_near_misses(update, &flow);
        mf_well_flow_free(&flow);
    }
    for (size_t k = 0; share < 1 && k < (size_t)state->n_cells * state->n_x; k++)
        update->dX[k] *= share;
}
