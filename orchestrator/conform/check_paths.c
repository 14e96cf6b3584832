/* Different ways to one state must end in the same equilibrium. */
#include <math.h>

#include "orchestrator/conform/suite.h"

static void note_from_T(mf_finding *finding, const mf_suite *suite, size_t cell)
{
    const mf_sample *held = &suite->held;
    if (!mf_count(finding, mf_is_solved(held, cell)))
        return;
    mf_note(finding,
            *mf_entry(held, MF_VALUE, MF_ROW_T, cell) / *mf_entry(held, MF_HOLD, 0, cell) - 1, held,
            cell, "T against the one held");
    mf_note_values(finding, &suite->states, held, cell, "by ph after pT");
}

/* pT after ph is checked only with one phase: with more, T may not determine the state. */
bool mf_check_round_trip(mf_suite *suite, mf_error *error)
{
    const mf_sample *states = &suite->states;
    mf_finding finding = {.name = "round trip", .limit = suite->options.accuracy};
    mf_sample back = mf_sample_states(states, SIZE_MAX);
    back.holds = true;
    back.wanted = MF_WANT(MF_VALUE);
    for (size_t cell = 1; cell < back.batch.count; cell += 2)
        if (mf_is_solved(states, cell) && __builtin_popcount(mf_phases_of(states, cell)) == 1) {
            *mf_entry(&back, MF_HOLD, 0, cell) = *mf_entry(states, MF_VALUE, MF_ROW_T, cell);
            *mf_entry(&back, MF_STATE, MF_X_H, cell) = 0; /* it is to be ignored */
        }
    bool ok = mf_sample_flash(&back, suite->pool, error);
    for (size_t cell = 0; ok && cell < back.batch.count; cell++) {
        if (cell % 2 == 0)
            note_from_T(&finding, suite, cell);
        else if (mf_count(&finding, mf_is_solved(states, cell)) &&
                 *mf_entry(&back, MF_HOLD, 0, cell) > 0)
            mf_note_values(&finding, &back, states, cell, "by pT after ph");
    }
    mf_sample_free(&back);
    if (ok)
        mf_suite_report(suite, &finding);
    return ok;
}

/* Starts each cell from the result that stands `shift` cells on in `starts`. */
static bool start_from(const mf_suite *suite, const mf_sample *starts, size_t shift,
                       const char *circumstance, mf_finding *finding, mf_error *error)
{
    mf_sample warm = mf_sample_states(&suite->states, SIZE_MAX);
    warm.wanted = MF_WANT(MF_VALUE);
    size_t count = warm.batch.count;
    for (size_t cell = 0; cell < count; cell++)
        mf_copy_start(&warm, cell, starts, (cell + shift) % count);
    bool ok = mf_sample_flash(&warm, suite->pool, error);
    for (size_t cell = 0; ok && cell < count; cell++)
        if (mf_count(finding, mf_is_solved(&suite->states, cell)))
            mf_note_values(finding, &warm, &suite->states, cell, circumstance);
    mf_sample_free(&warm);
    return ok;
}

bool mf_check_warm_starts(mf_suite *suite, mf_error *error)
{
    mf_finding finding = {.name = "warm starts", .limit = 1e-6};
    bool ok = true;
    if (suite->states.fluid->n_y == 0) {
        finding.excuse = "no Y";
    } else {
        mf_sample near = mf_suite_shifted(suite, MF_X_H, 0.1);
        ok = mf_sample_flash(&near, suite->pool, error) &&
             start_from(suite, &suite->states, 0, "from its own Y", &finding, error) &&
             start_from(suite, &near, 0, "from a state nearby", &finding, error) &&
             start_from(suite, &suite->states, 1, "from another state", &finding, error);
        mf_sample_free(&near);
    }
    if (ok)
        mf_suite_report(suite, &finding);
    return ok;
}
