#include "orchestrator/run/progress.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "orchestrator/processes/terminal.h"
#include "protocol/base/clock.h"
#include "protocol/base/memory.h"

enum { LINE_SIZE = 256, WIDEST_BAR = 30, NARROWEST_BAR = 5, USUAL_COLUMNS = 80 };

static const double seconds_per_frame = 0.1, seconds_per_line = 2, share_per_line = 0.05;

const char *mf_duration_text(double seconds, char buffer[MF_NUMBER_SIZE])
{
    static const struct {
        const char *name;
        double size, below;
    } units[] = {{"s", 1, 120},
                 {"min", 60, 7200},
                 {"h", 3600, 86400},
                 {"d", 86400, 1000 * 86400.0},
                 {"yr", 365.25 * 86400, INFINITY}};
    size_t unit = 0;
    while (unit + 1 < MF_COUNT(units) && seconds >= units[unit].below)
        unit++;
    double amount = seconds / units[unit].size;
    snprintf(buffer, MF_NUMBER_SIZE, amount < 999 ? "%.3g %s" : "%.0f %s", amount,
             units[unit].name);
    return buffer;
}

mf_progress mf_progress_start(double end, bool verbose)
{
    double now = mf_now();
    return (mf_progress){.bar = mf_terminal_takes_escapes(),
                         .verbose = verbose,
                         .end = end,
                         .growth = 1,
                         .started = now,
                         .stepped = now,
                         .shown = now};
}

double mf_progress_seconds_left(const mf_progress *progress)
{
    /* Solves for the number n of steps dt g, dt g^2, ..., dt g^n that cover the remaining time. */
    double rest = fmax(progress->end - progress->time, 0) / progress->dt, g = progress->growth;
    double steps = g > 1.001 ? log1p(rest * (g - 1) / g) / log(g) : rest;
    return ceil(steps) * progress->step_seconds;
}

static double share_done(const mf_progress *progress)
{
    return fmin(fmax(progress->time / progress->end, 0), 1);
}

static void describe(const mf_progress *progress, char line[LINE_SIZE])
{
    char time[MF_NUMBER_SIZE], end[MF_NUMBER_SIZE];
    if (progress->steady) {
        snprintf(line, LINE_SIZE, "at %s", mf_duration_text(progress->time, time));
        return;
    }
    snprintf(line, LINE_SIZE, "%3d%%  %s of %s", (int)(100 * share_done(progress)),
             mf_duration_text(progress->time, time), mf_duration_text(progress->end, end));
}

static void append_time_left(const mf_progress *progress, char line[LINE_SIZE])
{
    if (progress->steady || progress->steps < 2 || progress->time >= progress->end)
        return;
    char text[MF_NUMBER_SIZE];
    double spent = fmin(mf_now() - progress->stepped, progress->step_seconds);
    double left = fmax(ceil(mf_progress_seconds_left(progress) - spent), 1);
    mf_append(line, LINE_SIZE, ", about %s left", mf_duration_text(left, text));
}

static void draw_bar(const mf_progress *progress)
{
    enum { TEXT_COLUMNS = 64 };
    struct winsize window = {0};
    int columns = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col ? window.ws_col
                                                                                  : USUAL_COLUMNS;
    int width = (int)fmax(fmin(columns - TEXT_COLUMNS, WIDEST_BAR), NARROWEST_BAR);
    char bar[WIDEST_BAR + 1] = "", text[LINE_SIZE], line[LINE_SIZE] = "";
    memset(bar, '-', (size_t)width);
    memset(bar, '#', (size_t)(share_done(progress) * width));
    describe(progress, text);
    append_time_left(progress, text);
    mf_append(line, sizeof line, "[%s] %s (step %" PRId64 ".%d)", bar, text,
              progress->earlier_steps + progress->steps + 1, progress->iteration);
    /* A line that wrapped could not be drawn over. */
    fprintf(stderr, "\r%.*s\033[K", columns - 1, line);
}

void mf_progress_tick(mf_progress *progress)
{
    if (!progress->bar || mf_now() - progress->shown < seconds_per_frame)
        return;
    draw_bar(progress);
    progress->shown = mf_now();
}

void mf_progress_erase(mf_progress *progress)
{
    if (!progress->bar)
        return;
    fputs("\r\033[K", stderr);
    progress->shown = -INFINITY;
}

void mf_progress_iteration(mf_progress *progress, const mf_report *report,
                           const mf_decision *decision)
{
    progress->iteration = report->iteration;
    if (!progress->verbose)
        return;
    char residuals[16 * MF_MAX_X] = "";
    for (int i = 0; i < report->n_equations; i++)
        mf_append(residuals, sizeof residuals, " %.2e", report->residual[i]);
    mf_progress_erase(progress);
    fprintf(stderr,
            "      iteration %2d: residual%s, local %.2e; %" PRId64 " phase changes, %" PRId64
            " failed flashes, %" PRId64 " linear; next: %s\n",
            report->iteration, residuals, report->local_residual, report->phase_changes,
            report->flash_failures, report->linear_iterations,
            decision->equilibrate ? mf_specification_names[decision->specification] : "linearise");
}

static void accept(mf_progress *progress, const mf_step_report *step)
{
    double now = mf_now(), weight = fmax(1.0 / (double)(progress->steps + 1), 0.25);
    progress->step_seconds += weight * (now - progress->stepped - progress->step_seconds);
    if (progress->steps > 0 && step->dt > 0)
        progress->growth *= pow(step->dt / progress->dt / progress->growth, weight);
    progress->stepped = now;
    progress->time = step->time;
    progress->dt = step->dt;
    progress->steps++;
}

static bool line_is_due(const mf_progress *progress)
{
    return progress->steps == 1 || progress->time >= progress->end ||
           mf_now() - progress->shown >= seconds_per_line ||
           progress->time - progress->shown_time >= share_per_line * progress->end;
}

void mf_progress_step(mf_progress *progress, const mf_step_report *step)
{
    if (step->accepted)
        accept(progress, step);
    progress->iteration = 0;
    if (!progress->verbose && (progress->bar || (step->accepted && !line_is_due(progress))))
        return;
    char line[LINE_SIZE], dt[MF_NUMBER_SIZE];
    describe(progress, line);
    mf_append(line, sizeof line, ": step %" PRId64 " of %s %s %d iteration%s",
              progress->earlier_steps + progress->steps + !step->accepted,
              mf_duration_text(step->dt, dt), step->accepted ? "took" : "was given up after",
              step->iterations, step->iterations == 1 ? "" : "s");
    if (step->accepted)
        append_time_left(progress, line);
    progress->shown = mf_now();
    progress->shown_time = progress->time;
    mf_progress_erase(progress);
    fprintf(stderr, "%s%s%s\n", line, step->accepted ? "" : ": ",
            step->accepted ? "" : step->cause);
}
