#include "flowsolver/solver/newton/well_switching.h"

#include <math.h>

#include "flowsolver/equations/wells/flow.h"
#include "protocol/flash/batch.h"

static const double near_miss_share = 0.25; /* of a perforation's drawdown */
enum { BISECTIONS = 40, FIRST_WARY_ITERATION = 3 };

static double *dp_of(const mf_update *update, const mf_well_flow *flow, size_t k)
{
    return update->dX + (size_t)flow->well->perforations[k].cell * flow->state->n_x + MF_X_P;
}

/* With the well at its given pressure, after a `share` of the step; negative where it is closed. */
static double drawdown_after(const mf_update *update, const mf_well_flow *flow, size_t k,
                             double share)
{
    const mf_control *control = &flow->well->control;
    double excess =
        mf_value_at(flow->static_pressure, k) + share * *dp_of(update, flow, k) - control->pressure;
    return control->injects ? -excess : excess;
}

static double rate_after(const mf_update *update, const mf_well_flow *flow, double share)
{
    double rate = 0;
    for (size_t k = 0; k < flow->well->n_perforations; k++)
        rate +=
            mf_value_at(flow->productivity, k) * fmax(drawdown_after(update, flow, k, share), 0);
    return rate;
}

/* Narrows a range of shares of the update down to where `has_passed` becomes true. */
static void bisect(bool (*has_passed)(const void *search, double share), const void *search,
                   double range[2])
{
    for (int k = 0; k < BISECTIONS; k++) {
        double share = (range[0] + range[1]) / 2;
        range[has_passed(search, share)] = share;
    }
}

typedef struct {
    const mf_update *update;
    const mf_well_flow *flow;
    bool opens;
} rate_search;

static bool has_passed_half_rate(const void *user, double share)
{
    const rate_search *search = user;
    double half = search->flow->well->control.rate / 2;
    return (rate_after(search->update, search->flow, share) > half) == search->opens;
}

/* An update between shut and the full rate stops at half of that. */
static double share_to_halfway(const mf_update *update, const mf_well_flow *flow)
{
    double before = rate_after(update, flow, 0), after = rate_after(update, flow, 1),
           range[2] = {0, 1};
    if (fmin(before, after) > 0 || fmax(before, after) <= flow->well->control.rate)
        return 1;
    bisect(has_passed_half_rate, &(rate_search){update, flow, after > before}, range);
    return range[1];
}

/* An update that would just close a well's only perforation stops at zero drawdown. One that goes
 * far past is left alone, since cutting it in one cell would put a false peak into the pressure
 * field. */
static bool stop_near_miss(mf_update *update, const mf_well_flow *flow)
{
    double before = drawdown_after(update, flow, 0, 0), after = drawdown_after(update, flow, 0, 1);
    if (!(after < 0 && after > -near_miss_share * before))
        return false;
    *dp_of(update, flow, 0) = flow->well->control.injects ? before : -before;
    return true;
}

/* Solves the well as it would be after a `share` of the step, into `after`. */
static void look_ahead(const mf_update *update, const mf_well_flow *flow, double share,
                       mf_well_flow *after)
{
    for (size_t k = 0; k < flow->well->n_perforations; k++)
        mf_dual_set_value(mf_dual_nth(after->static_pressure, k),
                          mf_value_at(flow->static_pressure, k) + share * *dp_of(update, flow, k));
    mf_well_flow_apply_control(after);
}

enum { OPENS = 1, CLOSES = 2, SWITCHES = 4, ANY_CHANGE = OPENS | CLOSES | SWITCHES };

static unsigned changes_between(const mf_well_flow *before, const mf_well_flow *after)
{
    unsigned changes = before->mode != after->mode ? SWITCHES : 0;
    for (size_t k = 0; k < before->well->n_perforations; k++) {
        bool was_open = mf_value_at(before->drawdown, k) > 0;
        bool is_open = mf_value_at(after->drawdown, k) > 0;
        if (is_open != was_open)
            changes |= is_open ? OPENS : CLOSES;
    }
    return changes;
}

typedef struct {
    const mf_update *update;
    const mf_well_flow *flow, *known;
    unsigned changes;
    mf_well_flow *probe;
} change_search;

static bool has_changed(const void *user, double share)
{
    const change_search *search = user;
    look_ahead(search->update, search->flow, share, search->probe);
    return (changes_between(search->known, search->probe) & search->changes) != 0;
}

/* Narrows a range of shares down to where the well comes to differ from `known` by such `changes`.
 * Leaves `probe` at the range's start. */
static void find_change(const mf_update *update, const mf_well_flow *flow,
                        const mf_well_flow *known, unsigned changes, mf_well_flow *probe,
                        double range[2])
{
    bisect(has_changed, &(change_search){update, flow, known, changes, probe}, range);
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

bool mf_damp_well_switching(mf_update *update, const mf_state *state, const mf_model *model,
                            int iteration)
{
    double share = 1;
    bool has_stopped = false;
    for (const mf_well *well = model->wells; well < model->wells + model->n_wells; well++) {
        if (well->control.shut || well->control.rate == 0)
            continue;
        mf_well_flow flow = mf_well_flow_solve(well, model, state);
        share = fmin(share, share_for_well(update, &flow, iteration >= FIRST_WARY_ITERATION));
        if (iteration > 0 && flow.mode == MF_WELL_AT_PRESSURE && well->n_perforations == 1)
            has_stopped |= stop_near_miss(update, &flow);
        mf_well_flow_free(&flow);
    }
    for (size_t k = 0; share < 1 && k < (size_t)state->n_cells * state->n_x; k++)
        update->dX[k] *= share;
    return has_stopped || share < 1;
}
