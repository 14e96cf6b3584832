/* An invalid state gets the right status, and the other cells of its batch are unchanged. */
#include <math.h>

#include "orchestrator/conform/suite.h"
#include "protocol/base/memory.h"

enum {
    BAD = 1U << MF_CELL_BAD_STATE,
    OUTSIDE = 1U << MF_CELL_OUT_OF_RANGE,
    /* An h out of range shows only when the flash fails. */
    UNSOLVED = OUTSIDE | 1U << MF_CELL_UNCONVERGED | 1U << MF_CELL_FAILED
};

typedef struct {
    bool applies;
    mf_array array;
    int row, n_rows; /* that get the value */
    double value;
    unsigned statuses; /* that are right */
} damage;

/* Each damaged state stands between two valid ones. */
static bool try_damage(const mf_suite *suite, const damage *harm, size_t origin,
                       mf_finding *finding, mf_error *error)
{
    mf_sample three = mf_sample_new(suite->states.fluid, 3);
    three.holds = harm->array == MF_HOLD;
    for (size_t cell = 0; cell < 3; cell++)
        mf_copy_state(&three, cell, &suite->states, origin);
    for (int i = 0; i < harm->n_rows; i++)
        *mf_entry(&three, harm->array, harm->row + i, 1) = harm->value;
    bool ok = mf_sample_flash(&three, suite->pool, error);
    mf_cell_status status = mf_status_of(&three, 1);
    mf_note(finding, !(harm->statuses >> status & 1U), &three, 1, "the status is %s",
            mf_cell_status_names[status]);
    mf_note_bits(finding, &three, 0, &suite->states, origin, "before a bad state");
    mf_note_bits(finding, &three, 2, &suite->states, origin, "after a bad state");
    mf_sample_free(&three);
    return ok;
}

bool mf_check_bad_states(mf_suite *suite, mf_error *error)
{
    const mf_fluid_info *fluid = suite->states.fluid;
    const double *p = fluid->p_range, *T = fluid->T_range;
    bool mixture = fluid->n_components > 1;
    const damage damages[] = {{true, MF_STATE, MF_X_P, 1, NAN, BAD},
                              {true, MF_STATE, MF_X_P, 1, INFINITY, BAD},
                              {true, MF_STATE, MF_X_P, 1, 0, BAD},
                              {true, MF_STATE, MF_X_P, 1, -1e5, BAD},
                              {true, MF_STATE, MF_X_H, 1, NAN, BAD},
                              {true, MF_STATE, MF_X_H, 1, -INFINITY, BAD},
                              {mixture, MF_STATE, MF_X_Z, 1, NAN, BAD},
                              {mixture, MF_STATE, MF_X_Z, 1, -0.1, BAD},
                              {mixture, MF_STATE, MF_X_Z, 1, 1.1, BAD},
                              {fluid->n_components > 2, MF_STATE, MF_X_Z, 2, 0.6, BAD},
                              {p[0] > 0, MF_STATE, MF_X_P, 1, p[0] / 2, OUTSIDE},
                              {isfinite(2 * p[1]), MF_STATE, MF_X_P, 1, 2 * p[1], OUTSIDE},
                              {T[0] > 0, MF_HOLD, 0, 1, T[0] / 2, OUTSIDE},
                              {isfinite(2 * T[1]), MF_HOLD, 0, 1, 2 * T[1], OUTSIDE},
                              {true, MF_STATE, MF_X_H, 1, -1e30, UNSOLVED},
                              {isfinite(T[1]), MF_STATE, MF_X_H, 1, 1e30, UNSOLVED}};
    size_t origin = 0;
    while (origin + 1 < suite->states.batch.count && !mf_is_solved(&suite->states, origin))
        origin++;
    mf_finding finding = {.name = "bad states"};
    for (size_t i = 0; i < MF_COUNT(damages); i++)
        if (damages[i].applies && !try_damage(suite, &damages[i], origin, &finding, error))
            return false;
    mf_suite_report(suite, &finding);
    return true;
}
