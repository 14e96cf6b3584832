/* The next step is the shortest of what these allow:
 *
 *     growth     growth * dt
 *     Newton     dt * aim / iterations; and a ceiling, which a failure lowers and each step raises
 *     error      dt * 0.9 sqrt(tolerance / estimate), but no less than a share of the time since
 * the last change, which bounds the number of steps for each decade of time targets    dt * 0.9 /
 * (largest change over its target)
 *
 * The `paper` preset has the published rule in place of the first three. */
#include "flowsolver/solver/time/step_size.h"
#include "protocol/base/memory.h"

const char *const mf_step_limit_names[MF_LIMITS] = {"first", "growth",  "newton",   "error",
                                                    "cost",  "targets", "max_step", "schedule"};

/* The entries of the memory. */
enum {
    LIMIT,        /* on the next step */
    CEILING,      /* s, or 0 for none */
    RESTART,      /* s: the time of the last change */
    COARSE_STEPS, /* these three as in mf_coarse_steps */
    COARSE_FROM,
    COARSE_TO,
    ENTRIES
};

static const struct {
    int easy, hard; /* iterations: at most, and at least */
    double easing, cut;
    int cut_limit;
} published = {15, 25, 0.75, 0.6, 10};

static const double aimed_iterations = 10, deepest_easing = 0.7;
/* Of the length that has failed: the next try, and the ceiling after that. */
static const double cut_share = 0.4, ceiling_share = 0.45;
/* Of the case's first step, the least that the physics may ask for. */
static const double least_first_share = 1e-4;
/* Times the root of the tolerance: the least share of the time since the last change. */
static const double cost_share = 0.2;
/* Errors in tolerances: that the user is told of, and for which a step is repeated. */
static const double coarse = 2, intolerable = 8;
static const double deepest_shortening = 0.5;
enum { CUT_LIMIT = 30, REPEAT_LIMIT = 3 };
/* Changes as multiples of the targets: what a step aims at, and above what it is repeated. */
static const double aim = 0.9, overshoot = 2;

static const double deepest_repeat = 0.1; /* of the length that overshot */

void mf_step_size_init(mf_step_size *control, mf_schedule *schedule, mf_fields *fields)
{
    *control = (mf_step_size){.schedule = schedule};
    mf_fields own = {0};
    mf_fields_add(&own, MF_FIELD("step_size", control->memory, ENTRIES, MF_ON_RUN,
                                 MF_FIELD_CHECKPOINT | MF_FIELD_OPTIONAL));
    mf_fields_allocate(&own);
    mf_fields_append(fields, &own);
}

void mf_step_size_free(mf_step_size *control)
{
    free(control->memory);
}

static void set_length(mf_step_size *control, double length, mf_step_limit limit)
{
    control->schedule->step = fmax(length, mf_shortest_step(control->schedule));
    control->memory[LIMIT] = limit;
}

static void limit_length(mf_step_size *control, double length, mf_step_limit limit)
{
    if (length < control->schedule->step)
        set_length(control, length, limit);
}

static double length_tried(const mf_schedule *schedule)
{
    return mf_schedule_target(schedule) - schedule->time;
}

static bool is_shortest(const mf_schedule *schedule, double length)
{
    return length <= mf_shortest_step(schedule) * (1 + 1e-6);
}

void mf_step_size_restart(mf_step_size *control, double suggested)
{
    const mf_schedule *schedule = control->schedule;
    double first = schedule->first_step;
    if (schedule->chooses_first_step)
        first = fmax(fmin(first, suggested), least_first_share * first);
    set_length(control, fmin(schedule->step, first), MF_LIMIT_FIRST);
    control->memory[RESTART] = schedule->time;
}

bool mf_step_is_first(const mf_step_size *control)
{
    return control->memory[RESTART] == control->schedule->time;
}

mf_step_limit mf_step_size_limit(const mf_step_size *control)
{
    const mf_schedule *schedule = control->schedule;
    double limit = control->memory[LIMIT];
    if (schedule->exact || length_tried(schedule) < schedule->step * (1 - 1e-6))
        return MF_LIMIT_SCHEDULE;
    return limit >= 0 && limit < MF_LIMITS ? (mf_step_limit)limit : MF_LIMIT_GROWTH;
}

double mf_error_weight(const mf_step_size *control, double dt)
{
    const mf_schedule *schedule = control->schedule;
    return sqrt(fmin(1, 3 * (schedule->time + dt) / schedule->report_times[schedule->next_report]));
}

bool mf_step_size_cut(mf_step_size *control)
{
    const mf_schedule *schedule = control->schedule;
    bool is_published = schedule->preset == MF_PRESET_PAPER;
    double tried = length_tried(schedule);
    if (is_shortest(schedule, tried) ||
        control->cuts++ == (is_published ? published.cut_limit : CUT_LIMIT))
        return false;
    set_length(control, (is_published ? published.cut : cut_share) * tried, MF_LIMIT_NEWTON);
    control->memory[CEILING] = ceiling_share * tried;
    return true;
}

/* The shortest step that the error may ask for. */
static double affordable_length(const mf_step_size *control)
{
    const mf_schedule *schedule = control->schedule;
    return cost_share * sqrt(schedule->tolerance) * (schedule->time - control->memory[RESTART]);
}

static void limit_by_error(mf_step_size *control, double taken, double error, double least_share)
{
    double length = taken * fmax(aim * sqrt(control->schedule->tolerance / error), least_share);
    double affordable = affordable_length(control);
    limit_length(control, fmax(length, affordable),
                 length < affordable ? MF_LIMIT_COST : MF_LIMIT_ERROR);
}

/* What a few repeats do not bring down is a discontinuity, as of the pressure where a well starts.
 */
bool mf_step_size_repeat(mf_step_size *control, mf_step_result result)
{
    const mf_schedule *schedule = control->schedule;
    double tried = length_tried(schedule);
    bool is_inaccurate =
        result.error > intolerable * schedule->tolerance && tried > 2 * affordable_length(control);
    if (!(is_inaccurate || result.change > overshoot) || control->repeats == REPEAT_LIMIT ||
        is_shortest(schedule, tried))
        return false;
    control->repeats++;
    if (result.change > overshoot)
        limit_length(control, fmax(aim / result.change, deepest_repeat) * tried, MF_LIMIT_TARGETS);
    if (is_inaccurate)
        limit_by_error(control, tried, result.error, deepest_repeat);
    return true;
}

/* A step that a report time has shortened says little about a longer one. */
static void grow(mf_step_size *control, double taken)
{
    const mf_schedule *schedule = control->schedule;
    if (schedule->growth * taken >= schedule->step)
        set_length(control, schedule->growth * taken, MF_LIMIT_GROWTH);
}

static void follow_published_rule(mf_step_size *control, double taken, int iterations)
{
    if (iterations <= published.easy)
        grow(control, taken);
    else
        set_length(control,
                   iterations >= published.hard ? published.easing * taken
                                                : control->schedule->step,
                   MF_LIMIT_NEWTON);
}

static void follow_newton(mf_step_size *control, double taken, int iterations)
{
    double planned = fmax(control->schedule->step, taken), *ceiling = &control->memory[CEILING];
    double ease = aimed_iterations / iterations;
    grow(control, taken);
    limit_length(control, (ease < 1 ? taken : planned) * fmax(ease, deepest_easing),
                 MF_LIMIT_NEWTON);
    if (!(*ceiling > 0))
        return;
    limit_length(control, *ceiling, MF_LIMIT_NEWTON);
    *ceiling *= fmax(1.03 * pow(fmax(ease, 1), 0.1), ease / 6); /* by 3 to 70 % */
}

mf_coarse_steps mf_coarse_steps_so_far(const mf_step_size *control)
{
    const double *memory = control->memory;
    return (mf_coarse_steps){memory[COARSE_STEPS], memory[COARSE_FROM], memory[COARSE_TO]};
}

static void count_if_coarse(mf_step_size *control, double error, double target)
{
    double *memory = control->memory;
    if (mf_step_size_limit(control) != MF_LIMIT_COST ||
        error <= coarse * control->schedule->tolerance)
        return;
    if (memory[COARSE_STEPS]++ == 0)
        memory[COARSE_FROM] = control->schedule->time;
    memory[COARSE_TO] = target;
}

bool mf_step_size_accept(mf_step_size *control, mf_step_result result)
{
    mf_schedule *schedule = control->schedule;
    double target = mf_schedule_target(schedule), taken = target - schedule->time;
    count_if_coarse(control, result.error, target);
    if (schedule->preset == MF_PRESET_PAPER)
        follow_published_rule(control, taken, result.iterations);
    else
        follow_newton(control, taken, result.iterations);
    if (result.error > 0 && isfinite(schedule->tolerance))
        limit_by_error(control, taken, result.error, deepest_shortening);
    /* A change that shorter steps did not reduce says nothing of the rate, so the length is kept.
     */
    if (result.change > 0)
        limit_length(control, result.change > overshoot ? taken : taken * aim / result.change,
                     MF_LIMIT_TARGETS);
    if (schedule->step >= schedule->max_step) {
        schedule->step = schedule->max_step;
        control->memory[LIMIT] = MF_LIMIT_MAX_STEP;
    }
    control->cuts = control->repeats = 0;
    return mf_schedule_move_to(schedule, target);
}
