/* When to flash, with which specification and to what tolerance: a case's `equilibration`
 * section. */
#ifndef MF_POLICY_H
#define MF_POLICY_H

#include "protocol/control/control.h"

typedef enum {
    MF_POLICY_FIXED,
    MF_POLICY_ADAPTIVE,
    MF_POLICY_REPLAY,
    MF_POLICY_SCRIPT
} mf_policy_kind;

/* The texts belong to the section that was read. */
typedef struct {
    mf_policy_kind kind;
    int stride;
    mf_decision usual;    /* go on, and equilibrate as the case says */
    const char *log;      /* to replay */
    const char *endpoint; /* of a script */
    double timeout;       /* s to wait for each answer of a script */
} mf_policy;

/* Reads the `equilibration` section as settings.h does. `paper` chooses the defaults. */
mf_policy mf_policy_read(mf_value *equilibration, bool paper);

/* What the `fixed` policy decides. */
mf_decision mf_decide_by_stride(const mf_policy *policy, const mf_report *report);

/* Overwrites the parts of `decision` that the map `keys` gives. MF_BAD_INPUT if a value is wrong,
 * or if the map has a key that no reader has asked for. */
bool mf_decision_amend(mf_decision *decision, mf_value *keys, mf_error *error);

#endif
