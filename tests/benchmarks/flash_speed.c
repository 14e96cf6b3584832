/* Times the pT flash with its blocks on one core, for each kernel width, on the two-phase `paper`
 * rows of h2o_co2.csv. A warm start is the row's answer, with p then raised by 0.5 %, T by 0.5 K
 * and z_CO2 lowered by 1 %, as for OPM's flash.
 *
 * Usage: flash_speed h2o_co2.csv [--count]
 * Prints: <kernel> <cold|warm> <microseconds per state>
 *     or: operations <per warm state, in the scalar kernel> */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "flashservice/backends/persistent/persistent.h"
#include "protocol/base/clock.h"
#include "protocol/base/memory.h"
#include "tests/benchmarks/operations.h"

enum { ROW_LIMIT = 1024, REPEATS = 40, COUNTED_STATES = 16 };

static const mf_flash_options options = {1e-8, 80, MF_METHOD_FAST};

typedef struct {
    double p, T, z;
} state;

static size_t read_states(FILE *table, state *states)
{
    enum { P, T, Z_CO2 = 3, N_PHASES = 5, COLUMNS };
    size_t count = 0;
    for (char line[1024]; count < ROW_LIMIT && fgets(line, sizeof line, table);) {
        if (!strstr(line, "paper"))
            continue;
        double field[COLUMNS];
        char *rest = line;
        for (int i = 0; i < COLUMNS; i++)
            field[i] = strtod(rest + (*rest == ','), &rest);
        if (field[N_PHASES] == 2)
            states[count++] = (state){field[P], field[T], field[Z_CO2]};
    }
    return count;
}

static void *open_fluid(mf_fluid_info *info)
{
    mf_value *fluid = mf_value_new(MF_MAP);
    mf_value *components = mf_put(fluid, "components", mf_value_new(MF_LIST));
    mf_push(components, mf_value_text("H2O"));
    mf_push(components, mf_value_text("CO2"));
    mf_put(fluid, "viscosity", mf_value_real(1e-3));
    void *model = mf_persistent_backend.open(fluid, info);
    mf_value_free(fluid);
    return model;
}

/* With all that the flow solver asks for. */
static mf_batch new_batch(const mf_fluid_info *info, const state *states, size_t count, bool moved)
{
    mf_batch batch = {.count = count};
    for (mf_array array = MF_STATE; array <= MF_CORRECTION; array++)
        if (array != MF_START)
            batch.array[array] = mf_alloc(mf_array_rows(info, array) * count, sizeof(double));
    for (size_t cell = 0; cell < count; cell++) {
        batch.array[MF_STATE][MF_X_P * count + cell] = states[cell].p * (moved ? 1.005 : 1);
        batch.array[MF_STATE][MF_X_Z * count + cell] = states[cell].z * (moved ? 0.99 : 1);
        batch.array[MF_HOLD][cell] = states[cell].T + (moved ? 0.5 : 0);
    }
    return batch;
}

/* The best of several runs, in microseconds per state; NaN if a state was not solved. */
static double time_flash(void *model, const mf_batch *batch, int repeats)
{
    double best = INFINITY;
    for (int run = 0; run < repeats; run++) {
        double start = mf_now();
        mf_persistent_backend.solve(model, &options, batch, 0, batch->count);
        best = fmin(best, mf_now() - start);
    }
    for (size_t cell = 0; cell < batch->count; cell++)
        if (batch->array[MF_OUTCOME][MF_OUTCOME_STATUS * batch->count + cell] != MF_CELL_OK)
            return NAN;
    return 1e6 * best / (double)batch->count;
}

typedef struct {
    void *model;
    const mf_batch *cold, *warm;
} trial;

static bool time_kernels(const trial *of)
{
    bool solved = true;
    for (mf_width width = MF_SCALAR; width < MF_WIDTHS; width++) {
        if (!mf_width_is_usable(width))
            continue;
        mf_persistent_choose_kernel(of->model, width, true);
        double from_cold = time_flash(of->model, of->cold, REPEATS);
        double from_warm = time_flash(of->model, of->warm, 10 * REPEATS);
        printf("%s cold %.3f\n", mf_width_names[width], from_cold);
        printf("%s warm %.3f\n", mf_width_names[width], from_warm);
        solved &= isfinite(from_cold + from_warm);
    }
    return solved;
}

/* Stepping is slow, so only some states, evenly spread. */
static void flash_sample(void *user)
{
    const trial *of = user;
    for (size_t k = 0; k < COUNTED_STATES; k++)
        mf_persistent_backend.solve(of->model, &options, of->warm,
                                    k * of->warm->count / COUNTED_STATES, 1);
}

static bool count_kernel(trial *of)
{
    mf_persistent_choose_kernel(of->model, MF_SCALAR, true);
    bool solved = isfinite(time_flash(of->model, of->cold, 1));
    printf("operations %.0f\n", count_operations(flash_sample, of) / COUNTED_STATES);
    return solved;
}

static bool measure(const state *states, size_t count, bool counts)
{
    mf_fluid_info *info = mf_alloc(1, sizeof *info);
    void *model = open_fluid(info);
    mf_batch cold = new_batch(info, states, count, false);
    mf_batch warm = new_batch(info, states, count, true);
    warm.array[MF_START] = cold.array[MF_Y];
    trial of = {model, &cold, &warm};
    bool solved = counts ? count_kernel(&of) : time_kernels(&of);
    warm.array[MF_START] = NULL;
    for (mf_array array = MF_STATE; array < MF_ARRAYS; array++) {
        free(cold.array[array]);
        free(warm.array[array]);
    }
    mf_persistent_backend.close(model);
    free(info);
    return solved;
}

int main(int argc, char **argv)
{
    bool counts = argc == 3 && strcmp(argv[2], "--count") == 0;
    FILE *table = argc == 2 + counts ? fopen(argv[1], "r") : NULL;
    state states[ROW_LIMIT];
    size_t count = table ? read_states(table, states) : 0;
    if (table)
        fclose(table);
    if (count == 0) {
        fputs("usage: flash_speed tests/data/flash/h2o_co2.csv [--count]\n", stderr);
        return MF_BAD_INPUT;
    }
    return measure(states, count, counts) ? MF_OK : MF_FAILED;
}
