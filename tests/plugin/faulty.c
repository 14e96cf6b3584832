/* A made-up ternary that boils, with a fault of the test's choice. Gas takes the share y of the
 * moles, and component i leans to it by d_i = a_i - sum_k z_k a_k. */
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mofette_plugin.h"

#ifndef VERSION
#define VERSION MF_PLUGIN_VERSION
#endif
#ifndef SIZE
#define SIZE sizeof(mf_plugin)
#endif

enum { NC = 3 };
static const double c = 80, L = 3e4;

typedef struct {
    char fault[32];
    double a[NC], h_zero;
    atomic_int *calls;
} model;

/* Shows the tests that the library has been loaded. */
__attribute__((constructor)) static void leave_trace(void)
{
    const char *path = getenv("FAULTY_TRACE");
    FILE *file = path ? fopen(path, "w") : NULL;
    if (file)
        fclose(file);
}

static int has(const model *m, const char *fault)
{
    return strcmp(m->fault, fault) == 0;
}

static void *open_fluid(mf_plugin_reader *reader, mf_plugin_fluid *fluid)
{
    static const char *const components[] = {"A", "B", "C"}, *const twins[] = {"A", "A", "C"};
    static const char *const phases[] = {"liquid", "gas"};
    static const double masses[] = {0.02, 0.03, 0.04};
    static atomic_int calls;
    model *m = calloc(1, sizeof *m);
    if (!m)
        abort();
    m->calls = &calls;
    snprintf(m->fault, sizeof m->fault, "%s", reader->text(reader, "fault", "none"));
    m->h_zero = reader->number(reader, "h_zero", "J/mol", 0);
    if (reader->count(reader, "leanings") != NC)
        reader->refuse(reader, "leanings", "must have three items");
    for (int i = 0; i < NC; i++) {
        char key[32];
        snprintf(key, sizeof key, "leanings.%d", i);
        m->a[i] = reader->number(reader, key, "", MF_PLUGIN_REQUIRED);
    }
    *fluid = (mf_plugin_fluid){.n_components = NC,
                               .n_phases = 2,
                               .components = has(m, "twins") ? twins : components,
                               .molar_masses = masses,
                               .phases = phases,
                               .p_range = {1e4, 1e8},
                               .T_range = {250, 900}};
    return m;
}

static double mean_leaning(const model *m, const double *z)
{
    return m->a[0] * z[0] + m->a[1] * z[1] + m->a[2] * z[2];
}

static double boiling_point(const model *m, const mf_plugin_state *state)
{
    return 400 + 20 * log(state->p / 1e5) - 50 * mean_leaning(m, state->z);
}

static void spoil(const model *m, double h, mf_plugin_properties *out)
{
    mf_plugin_phase *gas = out->phase[1];
    if (has(m, "enthalpy"))
        gas->enthalpy += 1;
    if (has(m, "saturation"))
        gas->saturation *= 1.0001;
    if (has(m, "composition")) {
        gas->x[1] += 1e-3 * gas->x[0];
        gas->x[0] *= 1 - 1e-3;
    }
    if (has(m, "order"))
        gas->viscosity *= 1 + 1e-15 * (atomic_fetch_add(m->calls, 1) % 7);
    if (has(m, "noise"))
        out->T += 0.01 * sin(1e9 * h + 1e9 * gas->density);
    if (has(m, "nan") && out->T > 600)
        gas->conductivity = NAN;
}

static int flash(const void *self, const mf_plugin_state *state, mf_plugin_properties *out)
{
    const model *m = self;
    const double *z = state->z;
    for (int i = 0; i < NC; i++) /* the header promises the simplex */
        if (!(z[i] >= 0 && z[i] <= 1) || fabs(z[0] + z[1] + z[2] - 1) > 1e-14)
            abort();
    double h = state->h - m->h_zero, y = fmin(fmax((h - c * boiling_point(m, state)) / L, 0), 1);
    double T = out->T = (h - y * L) / c;
    double volume[] = {(1 - y) * 2e-5 * (1 + T / 1e3), y * 8.3 * T / state->p};
    for (int j = 0; j < 2; j++) {
        mf_plugin_phase *phase = out->phase[j];
        phase->saturation = volume[j] / (volume[0] + volume[1]);
        phase->density = j ? state->p / (8.3 * T) : 5e4 / (1 + T / 1e3);
        phase->enthalpy = m->h_zero + c * T + j * L;
        phase->viscosity = j ? 1e-5 : 0.3 / T;
        phase->conductivity = 0.5;
        for (int i = 0; i < NC; i++)
            phase->x[i] = z[i] * (1 + (j - y) * (m->a[i] - mean_leaning(m, z)));
    }
    spoil(m, h, out);
    return MF_PLUGIN_OK;
}

/* Only for the liquid alone. */
static int derivatives(const void *self, const mf_plugin_state *state,
                       const mf_plugin_properties *at, mf_plugin_properties *const *by)
{
    (void)state;
    const model *m = self;
    const mf_plugin_phase *liquid = at->phase[0];
    if (at->phase[1]->saturation > 0 || has(m, "noise"))
        return MF_PLUGIN_DECLINED;
    by[1]->T = 1 / c;
    by[1]->phase[0]->density = -liquid->density / (1e3 + at->T) / c * (has(m, "slope") ? 1.01 : 1);
    by[1]->phase[0]->enthalpy = 1;
    by[1]->phase[0]->viscosity = -liquid->viscosity / at->T / c;
    for (int i = 1; i < NC; i++) {
        by[1 + i]->phase[0]->x[i] = 1;
        by[1 + i]->phase[0]->x[0] = has(m, "z_slope") ? 0 : -1;
    }
    return MF_PLUGIN_OK;
}

/* Only for the gas. */
static int enthalpy(const void *self, const mf_plugin_state *state, double T, double *h)
{
    const model *m = self;
    *h = m->h_zero + c * T + L + has(m, "pT");
    return T > boiling_point(m, state) ? MF_PLUGIN_OK : MF_PLUGIN_DECLINED;
}

static int role(const void *self, int phase)
{
    if (has(self, "role"))
        return 99;
    return phase ? MF_PLUGIN_ROLE_GAS : MF_PLUGIN_ROLE_AQUEOUS;
}

static int solvent(const void *self)
{
    return has(self, "solvent") ? NC : 1;
}

const mf_plugin mofette_plugin = {VERSION,     SIZE,     open_fluid, flash,  free,
                                  derivatives, enthalpy, role,       solvent};
