/* A place that one child after another fills: who holds it, and when the next may start. */
#ifndef MF_POST_H
#define MF_POST_H

#include "orchestrator/processes/child.h"

enum { MF_MOST_DEATHS = 7 }; /* in a row, after which a command gives a post up */

typedef struct {
    mf_child child;
    mf_launch launch; /* owns its arguments */
    double started;   /* by mf_now */
    double due;       /* when the successor may start; infinite if none is planned */
    int deaths;       /* in a row, each after a short life */
} mf_post;

/* Starts the first child. Close the post even if this fails. */
bool mf_post_open(mf_post *post, mf_launch launch, mf_error *error);
/* Its child must have ended. */
void mf_post_close(mf_post *post);

/* Kills a child that has been stopped for `stop_limit` seconds. Plans a successor for one that has
 * ended, with a note on standard error, and a pause that doubles with each death in a row. Unless
 * `forever`, it fails with MF_LOST at MF_MOST_DEATHS, or if the child refused its input. */
bool mf_post_review(mf_post *post, double stop_limit, bool forever, mf_error *error);
/* Starts the planned successor. A failure counts as a death. */
void mf_post_refill(mf_post *post);

#endif
