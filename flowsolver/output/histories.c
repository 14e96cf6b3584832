#include "flowsolver/output/histories.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "flowsolver/balance/sources.h"
#include "flowsolver/state/streams.h"
#include "protocol/base/memory.h"
#include "protocol/flash/batch.h"
#include "protocol/results/csv_field.h"

static bool flush(FILE *file, const char *name, mf_error *error)
{
    return (file && fflush(file) == 0 && !ferror(file)) ||
           mf_fail(error, MF_FAILED, "cannot write %s: %s", name, strerror(errno));
}

static FILE *create(const char *folder, const char *name, const char *header)
{
    char *path = mf_format("%s/%s", folder, name);
    FILE *file = fopen(path, "w");
    free(path);
    if (file)
        fputs(header, file);
    return file;
}

bool mf_histories_open(mf_histories *histories, const char *folder, const mf_fluid_info *fluid,
                       mf_error *error)
{
    histories->steps = create(folder, "steps.csv",
                              "step,t,dt,newton,newton_wasted,steps_wasted,linear_iterations,"
                              "flash_states,flash_iterations\n");
    if (!flush(histories->steps, "steps.csv", error))
        return false;
    histories->wells = create(folder, "wells.csv", "t,well,p,rate,T,h");
    for (int i = 0; histories->wells && i < fluid->n_components; i++) {
        fputc(',', histories->wells);
        mf_csv_write_text(histories->wells, "z_", fluid->components[i]);
    }
    if (histories->wells)
        fputc('\n', histories->wells);
    return flush(histories->wells, "wells.csv", error);
}

void mf_histories_close(mf_histories *histories)
{
    if (histories->steps)
        fclose(histories->steps);
    if (histories->wells)
        fclose(histories->wells);
}

static void write_number(FILE *file, double number)
{
    char text[MF_NUMBER_SIZE];
    fprintf(file, ",%s", mf_number_text(number, text));
}

static void write_step(mf_histories *histories, double time, double dt, const mf_work *work)
{
    const mf_work *before = &histories->before;
    const int64_t counts[] = {work->newton - before->newton,
                              work->newton_wasted - before->newton_wasted,
                              work->steps_wasted - before->steps_wasted,
                              work->linear_iterations - before->linear_iterations,
                              work->flash_states - before->flash_states,
                              work->flash_iterations - before->flash_iterations};
    fprintf(histories->steps, "%" PRId64, work->steps);
    write_number(histories->steps, time);
    write_number(histories->steps, dt);
    for (size_t k = 0; k < MF_COUNT(counts); k++)
        fprintf(histories->steps, ",%" PRId64, counts[k]);
    fputc('\n', histories->steps);
    histories->before = *work;
}

/* z_1 .. z_nC and h of what the well's point would let flow, even while nothing does. */
static void flowing_content(const mf_state *state, mf_index point, double *content)
{
    double mobility[MF_AT_SLOPE + MF_MAX_X];
    mf_total_mobility(state, point, mobility);
    for (int balance = 0; balance < state->n_x; balance++) {
        content[balance] = 0;
        for (int phase = 0; phase < state->n_phases; phase++)
            content[balance] += mf_carried(state, point, phase, balance)[MF_AT_VALUE];
        content[balance] /= mobility[MF_AT_VALUE];
    }
}

static void write_well(FILE *file, const mf_source *well, const mf_model *model,
                       const mf_state *state)
{
    int energy = state->n_x - 1;
    double p = well->pressure, T = mf_term(state, well->cell, MF_TERM_T)[MF_AT_VALUE];
    double rate = 0, content[MF_MAX_X] = {0}, inflow[MF_AT_SLOPE + MF_MAX_X];
    if (well->kind == MF_INJECT_RATE) {
        const mf_fluid_state *injected = &model->streams[well->stream].state;
        p = mf_X(state, well->cell)[MF_X_P] + state->overpressure[well->stream];
        T = injected->T;
        rate = well->rate;
        memcpy(content, injected->z, (size_t)energy * sizeof *content);
        content[energy] = mf_injected_enthalpy(state, well, inflow);
    } else {
        flowing_content(state, well->cell, content);
        for (int i = 0; i < energy; i++) {
            mf_source_inflow(well, model, state, i, inflow);
            rate += inflow[MF_AT_VALUE];
        }
    }
    mf_csv_write_text(file, "", well->name);
    write_number(file, p);
    write_number(file, rate);
    write_number(file, T);
    write_number(file, content[energy]);
    for (int i = 0; i < energy; i++)
        write_number(file, content[i]);
}

bool mf_histories_add(mf_histories *histories, const mf_model *model, const mf_state *state,
                      double time, double dt, const mf_work *work, mf_error *error)
{
    char text[MF_NUMBER_SIZE];
    for (size_t k = 0; k < model->n_sources; k++) {
        if (!*model->sources[k].name)
            continue;
        fprintf(histories->wells, "%s,", mf_number_text(time, text));
        write_well(histories->wells, &model->sources[k], model, state);
        fputc('\n', histories->wells);
    }
    write_step(histories, time, dt, work);
    return flush(histories->wells, "wells.csv", error) &&
           flush(histories->steps, "steps.csv", error);
}
