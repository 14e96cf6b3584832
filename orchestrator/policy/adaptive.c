/*     reduction = max over balances of (residual / its peak in this attempt),
 *     local tolerance = max(loosest * reduction, the case's).
 *
 * A ratio means the same under both presets, whose residuals are scaled differently. */
#include "orchestrator/policy/adaptive.h"

#include <math.h>

static const double loosest = 1e-3;
/* Below this reduction, the Newton update alone keeps the cells close to equilibrium. */
static const double settled = 1e-2;
/* An iteration has stalled unless its reduction is below this fraction of the best so far. */
static const double progress = 0.5;
enum { FLIPS_TO_SKIP_A_FLASH = 4 };

static double measure_reduction(mf_adaptive *memory, const mf_report *report)
{
    double reduction = 0;
    for (int i = 0; i < report->n_equations; i++) {
        memory->peak[i] = fmax(memory->peak[i], report->residual[i]);
        if (memory->peak[i] > 0)
            reduction = fmax(reduction, report->residual[i] / memory->peak[i]);
    }
    return reduction;
}

/* Detects cells that oscillate across a phase boundary. A flash puts a cell at the boiling front
 * wholly on one side, and the next Newton update sends it back. Skipping one flash lets the iterate
 * stay in between. */
static bool oscillates(mf_adaptive *memory, const mf_report *report, double reduction)
{
    bool stalls = reduction > progress * memory->least_reduction;
    memory->least_reduction = reduction < 1 ? fmin(memory->least_reduction, reduction) : 1;
    memory->flips = stalls && report->phase_changes > 0 ? memory->flips + 1 : 0;
    if (memory->flips < FLIPS_TO_SKIP_A_FLASH)
        return false;
    memory->flips = 0;
    return true;
}

mf_decision mf_decide_adaptively(mf_adaptive *memory, mf_decision usual, const mf_report *report)
{
    if (report->iteration == 0)
        *memory = (mf_adaptive){0};
    double reduction = measure_reduction(memory, report);
    mf_decision decision = usual;
    decision.flash.tolerance = fmax(loosest * reduction, usual.flash.tolerance);
    bool is_settled = report->iteration > 0 && reduction < settled && report->phase_changes == 0 &&
                      report->flash_failures == 0 &&
                      report->local_residual <= fmax(reduction, loosest * settled);
    decision.equilibrate = !oscillates(memory, report, reduction) && !is_settled;
    return decision;
}
