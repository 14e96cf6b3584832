#include "flowsolver/solver/time/schedule.h"

#include <string.h>

#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

/* Times that differ by less than this share are the same, as "0.3 d" and "7.2 h" are. */
static const double same_time = 1e-9;

static const double usual_tolerance = 3e-3;
/* A steady run that has no end gives up after 3e10 years, and starts with at most one. In s. */
static const double steady_end = 1e18, steady_first_step = 3.15576e7;
enum { MOST_REGULAR_OUTPUTS = 100000 };

static bool has_reached(double time, double goal)
{
    return time >= goal * (1 - same_time);
}

/* Returns the last time of the list, or 0. */
static double read_times(mf_value *list, mf_range range)
{
    double last = 0;
    for (size_t k = 0, count = mf_as_list(list); list && k < count; k++) {
        double time = mf_as_number(list->items[k], MF_TIME, range);
        if (k > 0 && time <= last * (1 + same_time))
            mf_diagnose(list->items[k], "must be later than the time before it");
        last = time;
    }
    return last;
}

static bool holds_time(const double *times, size_t count, double time)
{
    for (size_t k = 0; k < count; k++)
        if (has_reached(times[k], time) && has_reached(time, times[k]))
            return true;
    return false;
}

/* Merges the listed `times` with the multiples of `interval`, which may be infinite. Times past the
 * end are let be, so that a case can be shortened by its end alone. */
static void list_report_times(mf_schedule *schedule, const mf_value *times, double interval,
                              double end)
{
    size_t count = times ? times->count : 0, listed = 0, multiple = 1;
    schedule->report_times = mf_alloc(count + (size_t)(end / interval) + 1, sizeof(double));
    for (;;) {
        double given = listed < count ? times->items[listed]->real : INFINITY;
        double regular = (double)multiple * interval;
        bool is_given = has_reached(regular, given);
        double time = is_given ? given : regular;
        if (has_reached(time, end))
            break;
        listed += is_given;
        multiple += has_reached(time, regular);
        if (time > 0)
            schedule->report_times[schedule->n_report_times++] = time;
    }
    schedule->report_times[schedule->n_report_times++] = end;
}

static void check_against_step_ends(const mf_schedule *schedule, mf_value *section, double interval)
{
    double end = schedule->report_times[schedule->n_report_times - 1];
    mf_value *outputs = mf_get(section, "outputs");
    for (size_t k = 0; outputs && k < outputs->count; k++) {
        double time = outputs->items[k]->real;
        if (time > 0 && time < end &&
            !holds_time(schedule->report_times, schedule->n_report_times, time))
            mf_diagnose(outputs->items[k], "is not one of step_ends");
    }
    size_t k = 1;
    while (holds_time(schedule->report_times, schedule->n_report_times, (double)k * interval))
        k++;
    if ((double)k * interval < end)
        mf_diagnose(mf_get(section, "output_interval"), "%g s is not one of step_ends",
                    (double)k * interval);
    if (schedule->targets.any)
        mf_diagnose(mf_get(section, "targets"), "cannot go with step_ends, which fix the steps");
}

static double read_output_interval(mf_value *section, double end)
{
    double interval = mf_get_number(section, "output_interval", MF_TIME, MF_POSITIVE, INFINITY);
    if (end / interval > MOST_REGULAR_OUTPUTS)
        mf_diagnose(mf_get(section, "output_interval"), "gives %.3g snapshots; at most %d may be",
                    end / interval, MOST_REGULAR_OUTPUTS);
    return interval;
}

static void read_step_lengths(mf_schedule *schedule, mf_value *section, double end)
{
    double longest = mf_get_number(section, "max_step", MF_TIME, MF_POSITIVE, INFINITY);
    if (schedule->steady && !mf_find(section, "end"))
        longest = fmin(longest, steady_end / 300); /* so that there are steps left to settle in */
    mf_value *given = mf_get(section, "min_step");
    double shortest = given ? mf_as_number(given, MF_TIME, MF_POSITIVE) : 0;
    double usual = fmax(shortest, fmin(isnan(end) ? 1 : end / 1000, longest));
    if (schedule->steady)
        usual = fmax(shortest, fmin(usual, steady_first_step));
    schedule->chooses_first_step =
        schedule->preset == MF_PRESET_FAST && !mf_find(section, "first_step");
    double first = mf_get_number(section, "first_step", MF_TIME, MF_POSITIVE, usual);
    schedule->step = schedule->first_step = fmin(first, longest);
    schedule->max_step = longest;
    schedule->min_step =
        mf_get_number(section, "min_step", MF_TIME, MF_POSITIVE, 1e-6 * schedule->step);
    if (schedule->min_step > schedule->step && mf_is_valid(section))
        mf_diagnose(given, "is longer than %s", first < longest ? "first_step" : "max_step");
    schedule->growth = mf_get_number(section, "growth", MF_UNITLESS, (mf_range){1, INFINITY, false},
                                     schedule->steady ? 4 : 2);
}

/* Steps that are fixed, and steps towards a steady state, have no use for one. */
static double read_tolerance(const mf_schedule *schedule, mf_value *section)
{
    bool is_moot = schedule->exact || schedule->steady;
    mf_value *given = mf_get(section, "tolerance");
    if (given && given->kind == MF_TEXT && strcmp(given->text, "none") == 0)
        return INFINITY;
    double usual = is_moot || schedule->preset == MF_PRESET_PAPER ? INFINITY : usual_tolerance;
    double tolerance =
        mf_get_number(section, "tolerance", MF_UNITLESS, (mf_range){1e-8, 1, false}, usual);
    return is_moot ? INFINITY : tolerance;
}

/* `last` is the last of step_ends, or 0. */
static double read_end(mf_schedule *schedule, mf_value *section, double last)
{
    mf_value *steady = mf_get(section, "steady");
    schedule->steady = steady && mf_get_flag(section, "steady", false);
    if (schedule->steady && schedule->exact)
        mf_diagnose(steady, "cannot go with step_ends, which fix the steps");
    if (schedule->steady && !mf_get(section, "end"))
        return steady_end;
    return mf_get_number(section, "end", MF_TIME, MF_POSITIVE, last > 0 ? last : MF_REQUIRED);
}

void mf_schedule_read(mf_schedule *schedule, mf_value *section, mf_preset preset)
{
    mf_value *step_ends = mf_get(section, "step_ends"), *outputs = mf_get(section, "outputs");
    *schedule = (mf_schedule){.preset = preset, .exact = step_ends != NULL};
    double last = read_times(step_ends, MF_POSITIVE);
    if (step_ends && step_ends->count == 0)
        mf_diagnose(step_ends, "needs at least one time");
    read_times(outputs, MF_NOT_NEGATIVE);
    double end = read_end(schedule, section, last);
    read_step_lengths(schedule, section, end);
    schedule->tolerance = read_tolerance(schedule, section);
    double interval = read_output_interval(section, end);
    schedule->targets = mf_targets_read(mf_get(section, "targets"));
    if (!mf_is_valid(section))
        return;
    list_report_times(schedule, step_ends ? step_ends : outputs, step_ends ? INFINITY : interval,
                      end);
    if (step_ends)
        check_against_step_ends(schedule, section, interval);
}

void mf_schedule_free(mf_schedule *schedule)
{
    free(schedule->report_times);
    free(schedule->changes);
}

static void insert_change(mf_schedule *schedule, double time)
{
    size_t count = schedule->n_changes++, at = count;
    double *changes = schedule->changes =
        mf_grow(schedule->changes, &schedule->change_capacity, count + 1, sizeof time);
    while (at > 0 && changes[at - 1] > time)
        at--;
    memmove(changes + at + 1, changes + at, (count - at) * sizeof time);
    changes[at] = time;
}

bool mf_schedule_add_changes(mf_schedule *schedule, const double *times, size_t count)
{
    /* There are no report times if the section was at fault. */
    double end =
        schedule->n_report_times > 0 ? schedule->report_times[schedule->n_report_times - 1] : 0;
    for (size_t k = 0; k < count; k++) {
        if (schedule->exact && times[k] > 0 && times[k] < end &&
            !holds_time(schedule->report_times, schedule->n_report_times, times[k]))
            return false;
        if (times[k] > 0)
            insert_change(schedule, times[k]);
    }
    return true;
}

/* A shorter step would end at the same time as it starts. */
double mf_shortest_step(const mf_schedule *schedule)
{
    return fmax(schedule->min_step, 4 * same_time * schedule->time);
}

static void pass_changes(mf_schedule *schedule)
{
    while (schedule->next_change < schedule->n_changes &&
           has_reached(schedule->time, schedule->changes[schedule->next_change]))
        schedule->next_change++;
}

bool mf_schedule_is_at_change(const mf_schedule *schedule)
{
    return schedule->time == 0 ||
           (schedule->next_change > 0 &&
            has_reached(schedule->changes[schedule->next_change - 1], schedule->time));
}

bool mf_schedule_resume(mf_schedule *schedule, double time, double step)
{
    schedule->time = time;
    if (time > 0)
        schedule->step = fmax(schedule->min_step, fmin(step, schedule->max_step));
    pass_changes(schedule);
    while (!mf_schedule_is_over(schedule) &&
           has_reached(time, schedule->report_times[schedule->next_report]))
        schedule->next_report++;
    return !mf_schedule_is_over(schedule) || mf_schedule_is_at_report_time(schedule);
}

bool mf_schedule_is_at_report_time(const mf_schedule *schedule)
{
    return schedule->next_report > 0 &&
           schedule->time <= schedule->report_times[schedule->next_report - 1] * (1 + same_time);
}

bool mf_schedule_is_over(const mf_schedule *schedule)
{
    return schedule->next_report == schedule->n_report_times;
}

/* The next time that no step may pass. */
static double next_barrier(const mf_schedule *schedule)
{
    double report = schedule->report_times[schedule->next_report];
    if (schedule->exact || schedule->next_change == schedule->n_changes)
        return report;
    double change = schedule->changes[schedule->next_change];
    return has_reached(change, report) ? report : change;
}

double mf_schedule_target(const mf_schedule *schedule)
{
    double barrier = next_barrier(schedule);
    double unhindered = schedule->time + schedule->step;
    if (schedule->exact || has_reached(unhindered, barrier))
        return barrier;
    /* Two halves, in place of a whole step and a sliver. */
    double half = (barrier - schedule->time) / 2;
    bool is_sliver =
        schedule->preset == MF_PRESET_FAST && barrier - unhindered < schedule->step / 2;
    bool splits = (is_sliver || (schedule->targets.any && half < schedule->step)) &&
                  half >= mf_shortest_step(schedule);
    return splits ? schedule->time + half : unhindered;
}

void mf_schedule_end_here(mf_schedule *schedule)
{
    schedule->next_report = schedule->n_report_times;
}

bool mf_schedule_move_to(mf_schedule *schedule, double target)
{
    schedule->time = target;
    pass_changes(schedule);
    bool reports = target == schedule->report_times[schedule->next_report];
    schedule->next_report += reports;
    return reports;
}
