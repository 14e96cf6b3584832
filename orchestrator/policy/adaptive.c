/*     fall = max over balances of (residual / its peak in this attempt),
 *     local tolerance = max(loosest * fall, the case's).
 *
 * A ratio means the same under both presets, whose residuals are scaled differently. */
#include "orchestrator/policy/adaptive.h"

#include <math.h>

static const double loosest = 1e-3;
/* Below this fall, Newton's own step keeps the cells close to equilibrium. */
static const double settled = 1e-2;
/* A fall that is not below this share of the least so far has stalled. */
static const double progress = 0.5;
enum { FLIPS_TO_HOLD_BACK = 4 };

static double measure_fall(mf_adaptive *memory, const mf_report *report)
{
    double fall = 0;
    for (int i = 0; i < report->n_equations; i++) {
        memory->peak[i] = fmax(memory->peak[i], report->residual[i]);
        if (memory->peak[i] > 0)
            fall = fmax(fall, report->residual[i] / memory->peak[i]);
    }
    return fall;
}

/* A flash puts a cell at the boiling front wholly on one side of it, and Newton's step from there
 * throws it back. An iterate that is only linearised can stay in between. */
static bool flip_flops(mf_adaptive *memory, const mf_report *report, double fall)
{
    bool stalls = fall > progress * memory->least_fall;
    memory->least_fall = fall < 1 ? fmin(memory->least_fall, fall) : 1;
    memory->flips = stalls && report->phase_changes > 0 ? memory->flips + 1 : 0;
    if (memory->flips < FLIPS_TO_HOLD_BACK)
        return false;
    memory->flips = 0;
    return true;
}

mf_decision mf_decide_adaptively(mf_adaptive *memory, mf_decision usual, const mf_report *report)
{
    if (report->iteration == 0)
        *memory = (mf_adaptive){0};
    double fall = measure_fall(memory, report);
    mf_decision decision = usual;
    decision.flash.tolerance = fmax(loosest * fall, usual.flash.tolerance);
    bool is_calm = report->iteration > 0 && fall < settled && report->phase_changes == 0 &&
                   report->flash_failures == 0 &&
                   report->local_residual <= fmax(fall, loosest * settled);
    decision.equilibrate = !flip_flops(memory, report, fall) && !is_calm;
    return decision;
}
