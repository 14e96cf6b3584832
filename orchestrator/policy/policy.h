/* When, how and how tightly to equilibrate. */
#ifndef MF_POLICY_H
#define MF_POLICY_H

#include "protocol/control/control.h"

typedef struct mf_policy mf_policy;
struct mf_policy {
    mf_decision (*decide)(const mf_policy *policy, const mf_report *report);
    int stride;
    mf_decision usual; /* go on, and equilibrate as the case says */
};

/* Reads the `equilibration` section as settings.h does. `paper` chooses the defaults. */
mf_policy mf_policy_read(mf_value *equilibration, bool paper);

#endif
