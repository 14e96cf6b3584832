#include "orchestrator/conform/conform.h"

#include "orchestrator/conform/suite.h"
#include "orchestrator/input/case.h"
#include "orchestrator/processes/pool_session.h"
#include "protocol/base/memory.h"

enum { DEFAULT_STATES = 200, BATCH_CELLS = 256 };
static const double default_accuracy = 1e-6;

static mf_check_function *const checks[] = {
    mf_check_description, mf_check_refusals,   mf_check_statuses,     mf_check_bounds,
    mf_check_balances,    mf_check_arrays,     mf_check_independence, mf_check_derivatives,
    mf_check_blocks,      mf_check_round_trip, mf_check_warm_starts,  mf_check_bad_states};

void mf_suite_report(mf_suite *suite, const mf_finding *finding)
{
    suite->checks += !finding->excuse;
    suite->failures += !mf_finding_print(finding, suite->out);
}

static void print_heading(const mf_suite *suite)
{
    const mf_conform_options *options = &suite->options;
    int with_phases[MF_MAX_PHASES + 1] = {0};
    for (size_t cell = 0; cell < suite->states.batch.count; cell++)
        if (mf_is_solved(&suite->states, cell))
            with_phases[__builtin_popcount(mf_phases_of(&suite->states, cell))]++;
    fprintf(suite->out, "%d states from %g to %g Pa and %g to %g K: %d with 1 phase",
            options->states, options->p_range[0], options->p_range[1], options->T_range[0],
            options->T_range[1], with_phases[1]);
    for (int n = 2; n <= suite->states.fluid->n_phases; n++)
        fprintf(suite->out, ", %d with %d", with_phases[n], n);
    fprintf(suite->out, "\n%-4s  %-12s  %-16s  %9s  %s\n", "", "check", "worst of allowed",
            "judged", "where");
}

static bool run_suite(void *user, void *context, const mf_pool_options *options, mf_error *error)
{
    mf_suite *suite = user;
    suite->context = context;
    suite->pool_options = *options;
    suite->pool_options.batch_size = BATCH_CELLS; /* or the clock would choose the batches */
    suite->pool = mf_pool_open(context, &suite->pool_options, suite->fluid, error);
    bool ok = suite->pool && mf_suite_draw(suite, error);
    if (ok)
        print_heading(suite);
    for (size_t i = 0; ok && i < MF_COUNT(checks); i++)
        ok = checks[i](suite, error);
    mf_sample_free(&suite->held);
    mf_sample_free(&suite->states);
    mf_pool_close(suite->pool);
    return ok;
}

bool mf_conform(const mf_conform_options *options, FILE *out, mf_error *error)
{
    mf_suite suite = {.options = *options, .out = out};
    if (!options->states)
        suite.options.states = DEFAULT_STATES;
    if (!options->seed)
        suite.options.seed = 1;
    if (!(options->accuracy > 0))
        suite.options.accuracy = default_accuracy;
    suite.fluid = mf_fluid_load(options->fluid_path, options->overrides, error);
    bool ok = suite.fluid && mf_pool_session(&options->pool, suite.fluid, run_suite, &suite, error);
    mf_value_free(suite.fluid);
    if (ok && suite.failures > 0)
        return mf_fail(error, MF_FAILED, "%s fails %d of %d checks", options->fluid_path,
                       suite.failures, suite.checks);
    if (ok)
        fprintf(stderr, "%s passes all %d checks\n", options->fluid_path, suite.checks);
    return ok;
}
