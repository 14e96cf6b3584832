#include "flowsolver/run/problem.h"

#include "flowsolver/base/ranks.h"
#include "flowsolver/linear/petsc_options.h"
#include "flowsolver/run/distribute.h"
#include "flowsolver/run/read_model.h"
#include "flowsolver/run/stand_in.h"
#include "flowsolver/run/termination.h"
#include "flowsolver/solver/time/timetable.h"
#include "protocol/settings/settings.h"

static const double usual_checkpoint_interval = 300; /* s */

static mf_pool *open_pool(mf_value *settings, void *context, mf_pool_options options,
                          mf_error *error)
{
    /* The orchestrator has checked these two sections. */
    mf_get(settings, "equilibration");
    const mf_value *section = mf_get(settings, "pool");
    options.batch_size = (size_t)mf_find_integer(section, "batch_size", 0);
    options.timeout = mf_find_real(section, "patience", 60);
    options.interrupted = mf_is_terminated;
    mf_value *fluid = mf_get(settings, "fluid");
    if (!fluid) {
        mf_error_set(error, MF_BAD_INPUT, "the case has no fluid");
        return NULL;
    }
    mf_pool *pool = mf_pool_open(context, &options, fluid, error);
    if (pool)
        mf_replace(fluid, mf_value_copy(mf_pool_fluid_settings(pool)));
    return pool;
}

/* Without a `fluid`, the sections that depend on it are left alone. */
static bool read_sections(mf_problem *problem, mf_value *settings, const mf_fluid_info *fluid,
                          mf_means means)
{
    problem->options =
        mf_newton_options_read(mf_get_section(settings, "solver"),
                               mf_find(mf_find(settings, "time"), "step_ends") != NULL);
    mf_petsc_options_read(mf_get_section(settings, "solver"));
    if (!fluid)
        mf_model_read_without_fluid(&problem->model, settings);
    else if (!mf_model_read(&problem->model, settings, fluid, means))
        return false;
    mf_schedule_read(&problem->schedule, mf_require(settings, "time"), problem->options.preset);
    mf_timetable_announce(&problem->model, &problem->schedule, mf_find(settings, "time"));
    problem->checkpoint_interval =
        mf_get_number(mf_get_section(settings, "checkpoint"), "interval", MF_TIME, MF_NOT_NEGATIVE,
                      usual_checkpoint_interval);
    return mf_settings_validate(settings, means.error);
}

/* Adds the case's other mistakes to those of its fluid. */
static void find_other_mistakes(mf_value *settings, const char *resumed, mf_error *error)
{
    mf_problem trial = {0};
    mf_fluid_info fluid;
    mf_error others;
    bool outlined = mf_stand_in_fluid(mf_find(settings, "fluid"), error, &fluid);
    if (!read_sections(&trial, settings, outlined ? &fluid : NULL,
                       (mf_means){NULL, resumed, &others}))
        mf_add_findings(error, others.text);
    mf_problem_free(&trial);
}

static bool read_whole(mf_problem *problem, mf_value *settings, void *context, mf_pool_options pool,
                       const char *resumed, mf_error *error)
{
    *problem = (mf_problem){.pool = open_pool(settings, context, pool, error)};
    if (!problem->pool && error->status == MF_BAD_INPUT)
        find_other_mistakes(settings, resumed, error);
    return problem->pool && read_sections(problem, settings, mf_pool_fluid(problem->pool),
                                          (mf_means){problem->pool, resumed, error});
}

bool mf_problem_read(mf_problem *problem, mf_value *settings, void *context, mf_pool_options pool,
                     const char *resumed, mf_error *error)
{
    if (!mf_ranks_agree(read_whole(problem, settings, context, pool, resumed, error), error))
        return false;
    return mf_model_distribute(&problem->model, error);
}

void mf_problem_free(mf_problem *problem)
{
    mf_schedule_free(&problem->schedule);
    mf_model_free(&problem->model);
    mf_pool_close(problem->pool);
}
