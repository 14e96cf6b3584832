/* A child process that is restarted when it dies: the current process, and when the next may
 * start. */
#ifndef MF_CHILD_SLOT_H
#define MF_CHILD_SLOT_H

#include "orchestrator/processes/child.h"

enum { MF_MOST_DEATHS = 7 }; /* consecutive deaths after which restarting ends */

typedef struct {
    mf_child child;
    mf_launch launch; /* owns its arguments */
    double started;   /* by mf_now */
    double due;       /* when to restart it; infinite if no restart is planned */
    int deaths;       /* consecutive ones, each soon after the start */
} mf_child_slot;

/* Starts the first child. Close the slot even if this fails. */
bool mf_child_slot_open(mf_child_slot *slot, mf_launch launch, mf_error *error);
/* Its child must have ended. */
void mf_child_slot_close(mf_child_slot *slot);

/* Kills a child that has been stopped for `stop_limit` seconds. If the child has ended, schedules a
 * restart and says so on standard error. The delay doubles with each consecutive death. Unless
 * `forever`, fails with MF_LOST at MF_MOST_DEATHS, or if the child refused its input. */
bool mf_child_slot_review(mf_child_slot *slot, double stop_limit, bool forever, mf_error *error);
/* Makes the scheduled restart. A failure counts as a death. */
void mf_child_slot_restart(mf_child_slot *slot);

#endif
