/* With the well at the pressure P, perforation k passes
 *
 *     q_k = c_k max(+-(P - b_k), 0),    c_k = WI_k lambda,    b_k = p_k - head_k,
 *
 * with + for an injector. The sum is piecewise linear in P, and P is the nearer of the given
 * pressure and the one at which the sum is the given rate.
 *
 * A producer has its cells' lambda. An injector has the lambda, weight and enthalpy of its stream,
 * which was flashed at a pressure S and should be at the well's, S*(S). Each solve takes one Newton
 * step on S - S* and carries the three along it to first order, so S converges together with the
 * balances and needs no flashes of its own. */
#include "flowsolver/equations/wells/flow.h"

#include <math.h>
#include <string.h>

#include "flowsolver/equations/wells/head.h"
#include "protocol/base/memory.h"
#include "protocol/flash/batch.h"

enum { MAX_WIDTH = MF_AT_DERIVATIVE + MF_MAX_X };

static double direction(const mf_well_flow *flow)
{
    return flow->well->control.injects ? 1 : -1;
}

static double value_of(const mf_well_flow *flow, double *array, size_t k)
{
    return mf_of_perforation(flow, array, k)[MF_AT_VALUE];
}

/* How much further than `base` the well's pressure must go before perforation k opens. */
static double threshold(const mf_well_flow *flow, size_t k, double base)
{
    return direction(flow) * (value_of(flow, flow->balanced, k) - base);
}

/* Of those that can flow at all, if there are any. */
static size_t first_to_open(const mf_well_flow *flow)
{
    size_t first = 0;
    for (size_t k = 1; k < flow->well->n_perforations; k++)
        if (value_of(flow, flow->conductance, k) > 0 &&
            (!(value_of(flow, flow->conductance, first) > 0) ||
             threshold(flow, k, value_of(flow, flow->balanced, first)) < 0))
            first = k;
    return first;
}

/* How far past `base` the pressure goes for the rate. The sum is convex, so Newton's method comes
 * down to it, closing perforations at each step. */
static double reach_for_rate(const mf_well_flow *flow, double base)
{
    double reach = INFINITY;
    for (;;) {
        double sum = flow->well->control.rate, conductance = 0;
        for (size_t k = 0; k < flow->well->n_perforations; k++)
            if (threshold(flow, k, base) <= reach) {
                conductance += value_of(flow, flow->conductance, k);
                sum += value_of(flow, flow->conductance, k) * threshold(flow, k, base);
            }
        if (!(conductance > 0 && sum / conductance < reach))
            return reach;
        reach = sum / conductance;
    }
}

/* The slopes of P that keep the sum of the flows as it is. */
static void hold_rate(mf_well_flow *flow, double base, double reach)
{
    double sum = 0;
    for (size_t k = 0; k < flow->well->n_perforations; k++) {
        const double *c = mf_of_perforation(flow, flow->conductance, k);
        const double *b = mf_of_perforation(flow, flow->balanced, k);
        double drive = reach - threshold(flow, k, base);
        if (drive < 0)
            continue;
        sum += c[MF_AT_VALUE];
        for (size_t d = MF_AT_CORRECTION; d < flow->width; d++)
            flow->pressure[d] += c[MF_AT_VALUE] * b[d] - direction(flow) * drive * c[d];
    }
    for (size_t d = MF_AT_CORRECTION; d < flow->width; d++)
        flow->pressure[d] /= sum;
}

/* Pressures count from the first to open, so that a small drive is not lost in their rounding. */
void mf_well_flow_settle(mf_well_flow *flow)
{
    const mf_control *control = &flow->well->control;
    size_t n = flow->well->n_perforations, bytes = flow->width * sizeof(double);
    const double *first = mf_of_perforation(flow, flow->balanced, first_to_open(flow));
    double base = first[MF_AT_VALUE], sign = direction(flow);
    double by_rate = control->shut || control->rate == 0 ? 0 : reach_for_rate(flow, base);
    double by_pressure = control->pressure > 0 ? sign * (control->pressure - base) : INFINITY;
    double reach = fmin(by_rate, by_pressure);
    memset(flow->drive, 0, n * bytes);
    memcpy(flow->pressure, first, bytes);
    flow->mode = MF_WELL_SHUT;
    if (by_rate == 0 || !isfinite(reach))
        return;

    memset(flow->pressure, 0, bytes);
    bool at_rate = by_rate < by_pressure;
    flow->pressure[MF_AT_VALUE] = at_rate ? base + sign * reach : control->pressure;
    if (at_rate)
        hold_rate(flow, base, reach);
    for (size_t k = 0; k < n; k++) {
        double *drive = mf_of_perforation(flow, flow->drive, k);
        if (reach < threshold(flow, k, base))
            continue;
        drive[MF_AT_VALUE] = reach - threshold(flow, k, base);
        for (size_t d = MF_AT_CORRECTION; d < flow->width; d++)
            drive[d] = sign * (flow->pressure[d] - mf_of_perforation(flow, flow->balanced, k)[d]);
        if (value_of(flow, flow->conductance, k) > 0)
            flow->mode = at_rate ? MF_WELL_AT_RATE : MF_WELL_AT_PRESSURE;
    }
}

static void add_cell_pressure(mf_well_flow *flow, size_t k)
{
    double p[MAX_WIDTH] = {mf_X(flow->state, flow->well->perforations[k].cell)[MF_X_P]};
    p[MF_AT_DERIVATIVE + MF_X_P] = 1;
    mf_add_of_cell(flow, mf_of_perforation(flow, flow->balanced, k), 1, p, k);
}

static void rate_mobility(const mf_well_flow *flow, mf_index point, double *mobility)
{
    const double *molar_mass = flow->well->control.by_mass ? flow->model->fluid->molar_mass : NULL;
    mf_total_mobility(flow->state, point, molar_mass, mobility);
}

static void solve_producer(mf_well_flow *flow)
{
    if (flow->state->heavy)
        mf_subtract_produced_head(flow);
    for (size_t k = 0; k < flow->well->n_perforations; k++) {
        const mf_perforation *at = &flow->well->perforations[k];
        double mobility[MAX_WIDTH];
        rate_mobility(flow, at->cell, mobility);
        mf_add_of_cell(flow, mf_of_perforation(flow, flow->conductance, k), at->index, mobility, k);
        add_cell_pressure(flow, k);
    }
    mf_well_flow_settle(flow);
}

/* A property of the injected fluid, as a line in the stream's pressure. */
typedef struct {
    double value, by_p;
} line;

static line along_injection(const double *quantity, double h_by_p)
{
    const double *slope = quantity + MF_AT_DERIVATIVE;
    return (line){quantity[MF_AT_VALUE], slope[MF_X_P] + slope[MF_X_H] * h_by_p};
}

/* Entry d of a positive property after the stream's pressure has moved by `step`. The line is
 * trusted only so far. */
static double moved(line property, const double *step, size_t d)
{
    double change = property.by_p * step[d];
    if (d != MF_AT_VALUE)
        return change;
    return property.value + fmax(-0.5 * property.value, fmin(change, property.value));
}

static void settle_injector(mf_well_flow *flow, line mobility, line weight, const double *step)
{
    const mf_well *well = flow->well;
    for (size_t k = 0; k < well->n_perforations; k++) {
        const mf_perforation *at = &well->perforations[k];
        for (size_t d = 0; d < flow->width; d++) {
            mf_of_perforation(flow, flow->conductance, k)[d] = at->index * moved(mobility, step, d);
            mf_of_perforation(flow, flow->balanced, k)[d] =
                (at->elevation - well->reference_elevation) * moved(weight, step, d);
        }
        add_cell_pressure(flow, k);
    }
    mf_well_flow_settle(flow);
}

static void solve_injector(mf_well_flow *flow)
{
    const mf_state *state = flow->state;
    const mf_well *well = flow->well;
    mf_index point = state->n_cells + well->injection_state;
    double h_by_p = mf_injected_h_by_p(state, point, &well->control.fluid);
    double quantity[MAX_WIDTH];
    rate_mobility(flow, point, quantity);
    line mobility = along_injection(quantity, h_by_p);
    mf_specific_weight(state, point, quantity);
    line weight = along_injection(quantity, h_by_p);

    /* Nothing here has an offset, so the first pass keeps the slope by S in its place. */
    double *step = flow->enthalpy;
    step[MF_AT_CORRECTION] = 1;
    settle_injector(flow, mobility, weight, step);
    double depth = well->reference_elevation - mf_middle_perforation(well)->elevation;
    double g_by_p = 1 - flow->pressure[MF_AT_CORRECTION] - depth * weight.by_p;
    /* Where condensation makes lambda fall steeply, Newton's step would run away. */
    double gain = g_by_p > 0.5 ? 1 / g_by_p : 2;
    for (size_t d = MF_AT_DERIVATIVE; d < flow->width; d++)
        step[d] = gain * flow->pressure[d];
    step[MF_AT_CORRECTION] = 0;
    step[MF_AT_VALUE] = flow->stream_step =
        gain * (flow->pressure[MF_AT_VALUE] + depth * weight.value - mf_X(state, point)[MF_X_P]);
    settle_injector(flow, mobility, weight, step);

    for (size_t d = 0; d < flow->width; d++)
        flow->enthalpy[d] = h_by_p * step[d];
    flow->enthalpy[MF_AT_VALUE] += mf_X(state, point)[MF_X_H];
}

mf_well_flow mf_well_flow_solve(const mf_well *well, const mf_model *model, const mf_state *state)
{
    size_t n = well->n_perforations, width = MF_AT_DERIVATIVE + n * (size_t)state->n_x;
    mf_well_flow flow = {.well = well, .model = model, .state = state, .width = width};
    flow.pressure = mf_alloc((2 + 3 * n) * width, sizeof(double));
    flow.enthalpy = flow.pressure + width;
    flow.balanced = flow.enthalpy + width;
    flow.conductance = flow.balanced + n * width;
    flow.drive = flow.conductance + n * width;
    (well->control.injects ? solve_injector : solve_producer)(&flow);
    return flow;
}

void mf_well_flow_free(mf_well_flow *flow)
{
    free(flow->pressure);
}

/* In place. */
static void multiply_by(size_t width, double *product, const double *factor)
{
    for (size_t d = MF_AT_CORRECTION; d < width; d++)
        product[d] = product[d] * factor[MF_AT_VALUE] + product[MF_AT_VALUE] * factor[d];
    product[MF_AT_VALUE] *= factor[MF_AT_VALUE];
}

void mf_perforation_inflow(const mf_well_flow *flow, size_t perforation, int balance,
                           double *inflow)
{
    const mf_control *control = &flow->well->control;
    const mf_perforation *at = &flow->well->perforations[perforation];
    const mf_state *state = flow->state;
    if (control->injects) {
        bool of_energy = balance == state->n_x - 1;
        double share = of_energy ? 1 : control->fluid.z[balance];
        if (control->by_mass)
            share /= mf_molar_mass(flow->model->fluid, control->fluid.z);
        for (size_t d = 0; d < flow->width; d++)
            inflow[d] = share * mf_of_perforation(flow, flow->conductance, perforation)[d];
        if (of_energy)
            multiply_by(flow->width, inflow, flow->enthalpy);
    } else {
        memset(inflow, 0, flow->width * sizeof *inflow);
        for (int phase = 0; phase < state->n_phases; phase++)
            mf_add_of_cell(flow, inflow, -at->index, mf_carried(state, at->cell, phase, balance),
                           perforation);
    }
    multiply_by(flow->width, inflow, mf_of_perforation(flow, flow->drive, perforation));
}
