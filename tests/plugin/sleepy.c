/* A liquid that takes its time, for trying pools. Each state sleeps for `sleep` times the worker's
 * SLEEPY_FACTOR; one at `fatal_p` kills the worker; one at `loud_p` first writes a line. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "mofette_plugin.h"

typedef struct {
    double seconds, fatal_p, loud_p;
} model;

static void *open_fluid(mf_plugin_reader *reader, mf_plugin_fluid *fluid)
{
    static const char *const components[] = {"A"}, *const phases[] = {"liquid"};
    static const double masses[] = {0.02};
    const char *factor = getenv("SLEEPY_FACTOR");
    model *m = malloc(sizeof *m);
    if (!m)
        abort();
    m->seconds = reader->number(reader, "sleep", "s", 0) * (factor ? strtod(factor, NULL) : 1);
    m->fatal_p = reader->number(reader, "fatal_p", "Pa", 0);
    m->loud_p = reader->number(reader, "loud_p", "Pa", 0);
    *fluid = (mf_plugin_fluid){.n_components = 1,
                               .n_phases = 1,
                               .components = components,
                               .molar_masses = masses,
                               .phases = phases,
                               .p_range = {1e4, 1e8},
                               .T_range = {250, 900}};
    return m;
}

static int flash(const void *self, const mf_plugin_state *state, mf_plugin_properties *out)
{
    const model *m = self;
    if (state->p == m->fatal_p)
        raise(SIGKILL);
    if (state->p == m->loud_p) {
        puts("computing");
        fflush(stdout);
    }
    struct timespec pause = {(time_t)m->seconds, (long)(1e9 * fmod(m->seconds, 1))};
    nanosleep(&pause, NULL);
    out->T = 300 + state->h / 80;
    mf_plugin_phase *liquid = out->phase[0];
    *liquid = (mf_plugin_phase){1, 5e4 + 1e-5 * state->p, state->h, 1e-3, 0.5, liquid->x};
    liquid->x[0] = 1;
    return MF_PLUGIN_OK;
}

const mf_plugin mofette_plugin = {.version = MF_PLUGIN_VERSION,
                                  .size = sizeof(mf_plugin),
                                  .open = open_fluid,
                                  .flash = flash,
                                  .close = free};
