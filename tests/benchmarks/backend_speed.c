/* Times any built-in backend on one core, with all that the flow solver asks for, at the p, T and z
 * of a table. A warm start is a row's answer, with p then raised by 0.5 % and h by 50 J/mol.
 *
 * Usage: backend_speed FLUID.yaml STATES.csv [KEY=VALUE ...]
 * Prints: <backend> <kind> <microseconds per state> <states without the status ok> */
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "flashservice/backends/backend.h"
#include "orchestrator/flash/states.h"
#include "orchestrator/input/case.h"
#include "protocol/base/clock.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"
#include "protocol/text/text_file.h"

static const double seconds_for_each = 0.3;

typedef struct {
    const mf_backend *backend;
    void *model;
    mf_fluid_info info;
    mf_batch batch;
} bench;

/* Reports the best of several runs. */
static void time_batch(const bench *b, const char *kind, int iteration_limit)
{
    const mf_flash_options options = {1e-8, iteration_limit, MF_METHOD_FAST};
    size_t count = b->batch.count, failures = 0;
    double best = INFINITY, end = mf_now() + seconds_for_each;
    for (int run = 0; run < 2 || mf_now() < end; run++) {
        double start = mf_now();
        b->backend->solve(b->model, &options, &b->batch, 0, count);
        best = fmin(best, mf_now() - start);
    }
    for (size_t cell = 0; cell < count; cell++)
        failures += b->batch.array[MF_OUTCOME][MF_OUTCOME_STATUS * count + cell] != MF_CELL_OK;
    printf("%s %s %.3f %zu\n", b->backend->name, kind, 1e6 * best / (double)count, failures);
}

static void time_states(bench *b, const mf_states *states)
{
    size_t count = b->batch.count = states->count, nc = (size_t)b->info.n_components;
    double **array = b->batch.array;
    for (mf_array which = MF_STATE; which <= MF_CORRECTION; which++)
        if (which != MF_START && mf_array_rows(&b->info, which) > 0)
            array[which] = mf_alloc(mf_array_rows(&b->info, which) * count, sizeof(double));
    double *p = array[MF_STATE] + MF_X_P * count, *h = array[MF_STATE] + MF_X_H * count;
    for (size_t cell = 0; cell < count; cell++) {
        p[cell] = states->p[cell];
        array[MF_HOLD][cell] = states->T[cell];
        for (size_t i = 1; i < nc; i++)
            array[MF_STATE][(MF_X_Z + i - 1) * count + cell] = states->z[cell * nc + i];
    }
    time_batch(b, "cold-pT", 80);
    memcpy(h, array[MF_OUTCOME] + MF_OUTCOME_H * count, count * sizeof *h);
    memset(array[MF_HOLD], 0, count * sizeof(double));
    time_batch(b, "cold-ph", 80);
    if (b->info.n_y > 0) {
        array[MF_START] = array[MF_Y];
        array[MF_Y] = mf_alloc((size_t)b->info.n_y * count, sizeof(double));
    }
    for (size_t cell = 0; cell < count; cell++) {
        p[cell] *= 1.005;
        h[cell] += 50;
    }
    time_batch(b, "warm-ph", 80);
    time_batch(b, "linearised", 0);
    for (mf_array which = MF_STATE; which < MF_ARRAYS; which++)
        free(array[which]);
}

static bool time_table(bench *b, const char *path, mf_error *error)
{
    mf_csv table = {0};
    mf_states states = {0};
    char *text = mf_text_file_read(path, INT32_MAX, error);
    bool ok = text && mf_csv_parse(text, path, "p", &table, error) &&
              mf_states_read(&states, &table, &b->info, true, error);
    if (ok && states.count > 0)
        time_states(b, &states);
    mf_states_clear(&states);
    mf_csv_clear(&table);
    free(text);
    return ok;
}

int main(int argc, char **argv)
{
    if (argc < 3) {
        fputs("usage: backend_speed FLUID.yaml STATES.csv [KEY=VALUE ...]\n", stderr);
        return MF_BAD_INPUT;
    }
    mf_error error = {0};
    bench *b = mf_alloc(1, sizeof *b);
    mf_value *fluid = mf_fluid_load(argv[1], (const char *const *)argv + 3, &error);
    if (fluid)
        b->model =
            mf_backend_open(&(mf_catalogue){.backends = mf_backends}, fluid, &b->info, &b->backend);
    bool ok = fluid && mf_settings_validate(fluid, &error) && time_table(b, argv[2], &error);
    if (!ok)
        fprintf(stderr, "%s\n", error.text);
    if (b->model)
        b->backend->close(b->model);
    mf_value_free(fluid);
    free(b);
    return ok ? MF_OK : MF_BAD_INPUT;
}
