/* With the bottom-hole pressure P, perforation k passes (Peaceman)
 *
 *     q_k = J_k max(+-(P - b_k), 0),    J_k = WI_k lambda,    b_k = p_k - head_k,
 *
 * with + for an injector. The sum is piecewise linear in P, and P is the nearer of the given
 * pressure and the one at which the sum is the given rate.
 *
 * A producer has its cells' mobility lambda. Above each perforation it holds what that one and all
 * below it would give at equal drawdowns, with no slip between the phases:
 *
 *     rho g = (sum WI m) / (sum WI m / (rho_phase g)),    m = rho_phase k_r / mu by mass.
 *
 * A mean that followed the actual flows would be undefined as the well shuts.
 *
 * An injector has the mobility, density and enthalpy of its injection state, which was flashed at a
 * pressure S and should be at the well's, S*(S). Each solve takes one Newton step on S - S* and
 * extrapolates the three linearly, so S converges with the balances and needs no extra flashes. */
#include "flowsolver/equations/wells/flow.h"

#include <math.h>

#include "flowsolver/state/mobility.h"
#include "protocol/base/memory.h"

mf_dual mf_well_duals_new(const mf_well_flow *flow, size_t count)
{
    return (mf_dual){mf_alloc(count * (size_t)flow->width, sizeof(double)), flow->width};
}

static double direction(const mf_well_flow *flow)
{
    return flow->well->control.injects ? 1 : -1;
}

/* How much further than `base` the bottom-hole pressure must go before perforation k opens. */
static double threshold(const mf_well_flow *flow, size_t k, double base)
{
    return direction(flow) * (mf_value_at(flow->static_pressure, k) - base);
}

/* Of those that can flow at all, if there are any. */
static size_t first_to_open(const mf_well_flow *flow)
{
    size_t first = 0;
    for (size_t k = 1; k < flow->well->n_perforations; k++)
        if (mf_value_at(flow->productivity, k) > 0 &&
            (!(mf_value_at(flow->productivity, first) > 0) ||
             threshold(flow, k, mf_value_at(flow->static_pressure, first)) < 0))
            first = k;
    return first;
}

/* The drawdown from `base` that gives the rate. The sum is convex, so Newton's method comes down to
 * it, closing perforations at each step. */
static double drawdown_for_rate(const mf_well_flow *flow, double base)
{
    double drawdown = INFINITY;
    for (;;) {
        double sum = flow->well->control.rate, productivity = 0;
        for (size_t k = 0; k < flow->well->n_perforations; k++)
            if (threshold(flow, k, base) <= drawdown) {
                productivity += mf_value_at(flow->productivity, k);
                sum += mf_value_at(flow->productivity, k) * threshold(flow, k, base);
            }
        if (!(productivity > 0 && sum / productivity < drawdown))
            return drawdown;
        drawdown = sum / productivity;
    }
}

/* Gives P the derivatives that keep the sum of the flows as it is. */
static void hold_rate(mf_well_flow *flow, double base, double drawdown)
{
    mf_dual P = flow->bottom_hole_pressure;
    double productivity = 0;
    for (size_t k = 0; k < flow->well->n_perforations; k++) {
        mf_dual J = mf_dual_nth(flow->productivity, k);
        double own = drawdown - threshold(flow, k, base);
        if (own < 0)
            continue;
        productivity += mf_dual_value(J);
        mf_dual_add(P, mf_dual_value(J), mf_dual_nth(flow->static_pressure, k));
        mf_dual_add(P, -direction(flow) * own, J);
    }
    mf_dual_chain(P, base + direction(flow) * drawdown, 1 / productivity, P);
}

/* Pressures count from the first perforation to open, so that a small drawdown is not lost in their
 * rounding. */
void mf_well_flow_apply_control(mf_well_flow *flow)
{
    const mf_control *control = &flow->well->control;
    mf_dual P = flow->bottom_hole_pressure;
    mf_dual_copy(P, mf_dual_nth(flow->static_pressure, first_to_open(flow)));
    double base = mf_dual_value(P), sign = direction(flow);
    double by_rate = control->shut || control->rate == 0 ? 0 : drawdown_for_rate(flow, base);
    double by_pressure = control->pressure > 0 ? sign * (control->pressure - base) : INFINITY;
    double drawdown = fmin(by_rate, by_pressure);
    bool is_shut = by_rate == 0 || !isfinite(drawdown), at_rate = by_rate < by_pressure;
    if (!is_shut)
        mf_dual_constant(P, control->pressure);
    if (!is_shut && at_rate)
        hold_rate(flow, base, drawdown);
    flow->mode = MF_WELL_SHUT;
    for (size_t k = 0; k < flow->well->n_perforations; k++) {
        mf_dual own = mf_dual_constant(mf_dual_nth(flow->drawdown, k), 0);
        if (is_shut || drawdown < threshold(flow, k, base))
            continue;
        mf_dual_add(mf_dual_scale(own, sign, P), -sign, mf_dual_nth(flow->static_pressure, k));
        mf_dual_set_value(own, drawdown - threshold(flow, k, base));
        if (mf_value_at(flow->productivity, k) > 0)
            flow->mode = at_rate ? MF_WELL_AT_RATE : MF_WELL_AT_PRESSURE;
    }
}

/* sum += factor * (a dual of perforation k's cell) */
static void add_of_cell(const mf_well_flow *flow, mf_dual sum, double factor, mf_dual of_cell,
                        size_t k)
{
    mf_dual_add_part(sum, factor, of_cell, mf_first_variable(flow, k));
}

static void add_cell_pressure(mf_well_flow *flow, size_t k)
{
    MF_DUAL(p, flow->state->width);
    mf_dual_variable(p, MF_X_P, mf_X(flow->state, flow->well->perforations[k].cell)[MF_X_P]);
    add_of_cell(flow, mf_dual_nth(flow->static_pressure, k), 1, p, k);
}

/* In the unit of the well's rate. */
static mf_dual rate_mobility(mf_dual mobility, const mf_well_flow *flow, mf_index point)
{
    const double *molar_mass = flow->well->control.by_mass ? flow->model->fluid->molar_mass : NULL;
    return mf_total_mobility(mobility, flow->state, point, molar_mass);
}

/* Adds a perforation's terms to the two sums of the produced fluid's specific weight. */
static void add_to_mixture(const mf_well_flow *flow, size_t k, mf_dual mass, mf_dual volume)
{
    const mf_state *state = flow->state;
    const mf_perforation *at = &flow->well->perforations[k];
    MF_DUAL(m, state->width);
    for (int phase = 0; phase < state->n_phases; phase++) {
        mf_dual weight = mf_specific_weight(state, at->cell, phase);
        if (!(mf_dual_value(weight) > 0))
            continue;
        mf_phase_mobility(m, state, at->cell, phase, flow->model->fluid->molar_mass);
        add_of_cell(flow, mass, at->index, m, k);
        mf_dual_multiply(m, m, mf_presence(state, at->cell, phase));
        add_of_cell(flow, volume, at->index, mf_dual_divide(m, m, weight), k);
    }
}

/* Where nothing can flow in, the well holds what the cell does. */
static void weigh_mixture(mf_dual weight, const mf_well_flow *flow, size_t k, mf_dual mass,
                          mf_dual volume)
{
    if (mf_dual_value(volume) > 0) {
        mf_dual_divide(weight, mass, volume);
        return;
    }
    MF_DUAL(of_cell, flow->state->width);
    mf_mixture_specific_weight(of_cell, flow->model, flow->state, flow->well->perforations[k].cell);
    add_of_cell(flow, mf_dual_constant(weight, 0), 1, of_cell, k);
}

/* Takes from each perforation's static pressure the hydrostatic head of the produced fluid, from
 * the reference elevation down to it. */
static void subtract_produced_head(mf_well_flow *flow)
{
    const mf_well *well = flow->well;
    size_t n = well->n_perforations;
    mf_dual mass = mf_well_duals_new(flow, 5), volume = mf_dual_nth(mass, 1),
            weight = mf_dual_nth(mass, 2);
    /* How far the pressure has fallen since the lowest perforation. */
    mf_dual here = mf_dual_nth(mass, 3), at_reference = mf_dual_nth(mass, 4);
    for (size_t k = n; k-- > 0;) {
        double bottom = well->perforations[k].elevation;
        double length = k > 0 ? well->perforations[k - 1].elevation - bottom : 0;
        double below_reference = well->reference_elevation - bottom;
        if (k > 0)
            below_reference = fmin(below_reference, length);
        if (k < n - 1)
            below_reference = fmax(below_reference, 0);
        add_to_mixture(flow, k, mass, volume);
        weigh_mixture(weight, flow, k, mass, volume);
        mf_dual_add(mf_dual_nth(flow->static_pressure, k), 1, here);
        mf_dual_add(here, length, weight);
        mf_dual_add(at_reference, below_reference, weight);
    }
    for (size_t k = 0; k < n; k++)
        mf_dual_add(mf_dual_nth(flow->static_pressure, k), -1, at_reference);
    free(mass.at);
}

static void solve_producer(mf_well_flow *flow)
{
    if (flow->state->gravity)
        subtract_produced_head(flow);
    MF_DUAL(mobility, flow->state->width);
    for (size_t k = 0; k < flow->well->n_perforations; k++) {
        const mf_perforation *at = &flow->well->perforations[k];
        add_of_cell(flow, mf_dual_nth(flow->productivity, k), at->index,
                    rate_mobility(mobility, flow, at->cell), k);
        add_cell_pressure(flow, k);
    }
    mf_well_flow_apply_control(flow);
}

double mf_injected_h_by_p(const mf_state *state, mf_index point, const mf_fluid_state *fluid)
{
    mf_dual T = mf_temperature(state, point);
    double T_by_h = mf_dual_derivative(T, MF_X_H);
    return fluid->T > 0 && T_by_h > 0 ? -mf_dual_derivative(T, MF_X_P) / T_by_h : 0;
}

/* A property of the injected fluid, and its derivative by S. */
typedef struct {
    double value, by_p;
} tangent;

static tangent along_injection(mf_dual property, double h_by_p)
{
    return (tangent){mf_dual_value(property), mf_dual_derivative(property, MF_X_P) +
                                                  mf_dual_derivative(property, MF_X_H) * h_by_p};
}

/* `factor` times a positive property after S has moved by `step`, within half and twice its value.
 */
static void extrapolate(mf_dual result, double factor, tangent property, mf_dual step)
{
    double change =
        fmax(-0.5 * property.value, fmin(property.by_p * mf_dual_value(step), property.value));
    mf_dual_chain(result, factor * (property.value + change), factor * property.by_p, step);
}

static void solve_after_step(mf_well_flow *flow, tangent mobility, tangent weight, mf_dual step)
{
    const mf_well *well = flow->well;
    for (size_t k = 0; k < well->n_perforations; k++) {
        const mf_perforation *at = &well->perforations[k];
        extrapolate(mf_dual_nth(flow->productivity, k), at->index, mobility, step);
        extrapolate(mf_dual_nth(flow->static_pressure, k),
                    at->elevation - well->reference_elevation, weight, step);
        add_cell_pressure(flow, k);
    }
    mf_well_flow_apply_control(flow);
}

static void solve_injector(mf_well_flow *flow)
{
    const mf_state *state = flow->state;
    const mf_well *well = flow->well;
    mf_index point = state->n_cells + well->injection_state;
    double h_by_p = mf_injected_h_by_p(state, point, &well->control.fluid);
    MF_DUAL(property, state->width);
    tangent mobility = along_injection(rate_mobility(property, flow, point), h_by_p);
    tangent weight =
        along_injection(mf_mixture_specific_weight(property, flow->model, state, point), h_by_p);

    /* The first solve is at S itself, and gives the derivative of S - S* by S. */
    int S = mf_first_variable(flow, well->n_perforations);
    mf_dual step = mf_dual_variable(flow->enthalpy, S, 0), P = flow->bottom_hole_pressure;
    solve_after_step(flow, mobility, weight, step);
    double depth = well->reference_elevation - mf_middle_perforation(well)->elevation;
    double by_S = 1 - mf_dual_derivative(P, S) - depth * weight.by_p;
    /* Where condensation makes lambda fall steeply, Newton's step would run away. */
    double gain = by_S > 0.5 ? 1 / by_S : 2;
    flow->injection_step =
        gain * (mf_dual_value(P) + depth * weight.value - mf_X(state, point)[MF_X_P]);
    mf_dual_set_derivative(mf_dual_chain(step, flow->injection_step, gain, P), S, 0);
    solve_after_step(flow, mobility, weight, step);
    mf_dual_add_constant(mf_dual_scale(flow->enthalpy, h_by_p, step), mf_X(state, point)[MF_X_H]);
}

mf_well_flow mf_well_flow_solve(const mf_well *well, const mf_model *model, const mf_state *state)
{
    size_t n = well->n_perforations;
    mf_well_flow flow = {.well = well, .model = model, .state = state};
    flow.width = mf_dual_width(mf_first_variable(&flow, n) + 1);
    flow.bottom_hole_pressure = mf_well_duals_new(&flow, 2 + 3 * n);
    flow.enthalpy = mf_dual_nth(flow.bottom_hole_pressure, 1);
    flow.static_pressure = mf_dual_nth(flow.enthalpy, 1);
    flow.productivity = mf_dual_nth(flow.static_pressure, n);
    flow.drawdown = mf_dual_nth(flow.productivity, n);
    (well->control.injects ? solve_injector : solve_producer)(&flow);
    return flow;
}

void mf_well_flow_free(mf_well_flow *flow)
{
    free(flow->bottom_hole_pressure.at);
}

void mf_perforation_inflow(mf_dual inflow, const mf_well_flow *flow, size_t perforation,
                           int balance)
{
    const mf_control *control = &flow->well->control;
    const mf_perforation *at = &flow->well->perforations[perforation];
    const mf_state *state = flow->state;
    if (control->injects) {
        bool of_energy = balance == state->n_x - 1;
        double share = of_energy ? 1 : control->fluid.z[balance];
        if (control->by_mass)
            share /= mf_molar_mass(flow->model->fluid, control->fluid.z);
        mf_dual_scale(inflow, share, mf_dual_nth(flow->productivity, perforation));
        if (of_energy)
            mf_dual_multiply(inflow, inflow, flow->enthalpy);
    } else {
        mf_dual_constant(inflow, 0);
        for (int phase = 0; phase < state->n_phases; phase++)
            add_of_cell(flow, inflow, -at->index,
                        mf_component_mobility(state, at->cell, phase, balance), perforation);
    }
    mf_dual_multiply(inflow, inflow, mf_dual_nth(flow->drawdown, perforation));
}
