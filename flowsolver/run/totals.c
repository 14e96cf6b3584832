#include "flowsolver/run/totals.h"

#include <math.h>

#include "flowsolver/base/ranks.h"
#include "protocol/base/clock.h"

/* Without the seconds. Ghosts count, since they are sent too. */
static mf_pool_costs flashed_by_all(const mf_simulation *run)
{
    mf_pool_costs own = mf_pool_spent(run->problem->pool);
    double sums[] = {(double)own.states, (double)own.iterations};
    mf_ranks_sum(sums, 2);
    return (mf_pool_costs){.states = (int64_t)sums[0], .iterations = (int64_t)sums[1]};
}

mf_work mf_work_so_far(const mf_simulation *run)
{
    mf_pool_costs pool = flashed_by_all(run);
    mf_work work = {.steps = run->material_balance.steps,
                    .steps_wasted = run->steps_wasted,
                    .newton = run->newton_accepted,
                    .newton_wasted = run->newton.costs.solves - run->newton_accepted,
                    .linear_iterations = run->newton.costs.linear_iterations,
                    .flash_states = run->earlier_flash.states + pool.states,
                    .flash_iterations = run->earlier_flash.iterations + pool.iterations};
    double acted[MF_SAFEGUARDS];
    for (int k = 0; k < MF_SAFEGUARDS; k++)
        acted[k] = (double)run->newton.costs.safeguards[k];
    mf_ranks_sum(acted, MF_SAFEGUARDS);
    for (int k = 0; k < MF_SAFEGUARDS; k++)
        work.safeguards[k] = (int64_t)acted[k];
    return work;
}

void mf_work_go_on_from(mf_simulation *run, const mf_work *work)
{
    mf_pool_costs pool = flashed_by_all(run);
    run->material_balance.steps = work->steps;
    run->steps_wasted = work->steps_wasted;
    run->newton_accepted = work->newton;
    run->newton.costs.solves = work->newton + work->newton_wasted;
    run->newton.costs.linear_iterations = work->linear_iterations;
    for (int k = 0; k < MF_SAFEGUARDS; k++)
        run->newton.costs.safeguards[k] = mf_rank() == 0 ? work->safeguards[k] : 0;
    run->earlier_flash.states = work->flash_states - pool.states;
    run->earlier_flash.iterations = work->flash_iterations - pool.iterations;
}

static void put_seconds(mf_value *seconds, const mf_simulation *run)
{
    mf_pool_costs pool = mf_pool_spent(run->problem->pool);
    mf_put(seconds, "total", mf_value_real(mf_now() - run->started));
    mf_put(seconds, "flash", mf_value_real(pool.flash_seconds));
    mf_put(seconds, "wire", mf_value_real(pool.wire_seconds));
    mf_put(seconds, "assembly", mf_value_real(run->system.seconds));
    mf_put(seconds, "linear", mf_value_real(run->newton.costs.linear_seconds));
    mf_put(seconds, "output", mf_value_real(run->recorder.seconds));
}

static void put_stepping(mf_value *totals, const mf_simulation *run)
{
    if (run->problem->schedule.steady)
        mf_put(totals, "steady", mf_value_flag(mf_steady_status_of(&run->steady) == MF_STEADY));
    mf_coarse_steps coarse = mf_coarse_steps_so_far(&run->step_size);
    if (!(coarse.count > 0))
        return;
    mf_value *missed = mf_put(totals, "tolerance_missed", mf_value_new(MF_MAP));
    mf_put(missed, "steps", mf_value_integer((int64_t)fmin(coarse.count, INT32_MAX)));
    mf_put(missed, "from", mf_value_real(coarse.from));
    mf_put(missed, "to", mf_value_real(coarse.to));
}

mf_value *mf_totals(const mf_simulation *run)
{
    const mf_model *model = &run->problem->model;
    mf_work work = mf_work_so_far(run);
    mf_value *totals = mf_value_new(MF_MAP);
    mf_put(totals, "cells", mf_value_integer(model->grid->n_global_cells));
    mf_put(totals, "time", mf_value_real(run->problem->schedule.time));
    mf_put(totals, "steps", mf_value_integer(work.steps));
    mf_put(totals, "steps_wasted", mf_value_integer(work.steps_wasted));
    mf_put(totals, "newton", mf_value_integer(work.newton));
    mf_put(totals, "newton_wasted", mf_value_integer(work.newton_wasted));
    mf_put(totals, "linear_iterations", mf_value_integer(work.linear_iterations));
    mf_put(totals, "flash_states", mf_value_integer(work.flash_states));
    mf_put(totals, "flash_iterations", mf_value_integer(work.flash_iterations));
    mf_value *balances = mf_put(totals, "balance", mf_value_new(MF_MAP));
    for (int balance = 0; balance < run->material_balance.n_balances; balance++)
        mf_put(balances, mf_balance_name(model->fluid, balance),
               mf_value_real(fabs(mf_material_balance_error(&run->material_balance, balance))));
    mf_value *safeguards = mf_put(totals, "safeguards", mf_value_new(MF_MAP));
    for (int k = 0; k < MF_SAFEGUARDS; k++)
        mf_put(safeguards, mf_safeguard_names[k], mf_value_integer(work.safeguards[k]));
    put_stepping(totals, run);
    put_seconds(mf_put(totals, "seconds", mf_value_new(MF_MAP)), run);
    return totals;
}
