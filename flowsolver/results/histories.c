#include "flowsolver/results/histories.h"

#include <inttypes.h>
#include <string.h>

#include "flowsolver/results/iterations.h"
#include "flowsolver/results/well_rows.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"

static const char *const names[] = {[MF_WELLS_CSV] = "wells.csv",
                                    [MF_STEPS_CSV] = "steps.csv",
                                    [MF_ITERATIONS_CSV] = "iterations.csv",
                                    [MF_OBSERVATIONS_CSV] = "observations.csv"};

#define LATER_STEP_COLUMNS ",error,order,limit\n"

/* False for a file that has no header yet. */
static bool header_lacks(const mf_growing_file *history, const char *columns)
{
    FILE *file = fopen(history->path, "r");
    if (!file)
        return false;
    char *header = NULL;
    size_t capacity = 0;
    bool lacks = getline(&header, &capacity, file) > 0 && !strstr(header, columns);
    free(header);
    fclose(file);
    return lacks;
}

/* All files take a step's rows, or none does. */
static bool commit(mf_histories *histories, mf_error *error)
{
    static const int order[] = {MF_WELLS_CSV, MF_OBSERVATIONS_CSV, MF_STEPS_CSV};
    int64_t before[MF_COUNT(order)];
    for (size_t k = 0; k < MF_COUNT(order); k++) {
        mf_growing_file *file = &histories->files[order[k]];
        before[k] = file->bytes;
        if (!file->piece || mf_growing_commit(file, error))
            continue;
        mf_error later;
        for (size_t done = 0; done < k; done++)
            if (histories->files[order[done]].piece)
                mf_growing_cut(&histories->files[order[done]], before[done], &later);
        return false;
    }
    return true;
}

bool mf_histories_open(mf_histories *histories, const char *folder, const mf_model *model,
                       const int64_t bytes[MF_HISTORIES], mf_error *error)
{
    const mf_fluid_info *fluid = model->fluid;
    for (int k = 0; k < MF_HISTORIES; k++) {
        bool wanted = k != MF_OBSERVATIONS_CSV || bytes[k] > 0 || model->observations.count > 0;
        if (wanted && !mf_growing_open(&histories->files[k], folder, names[k], bytes[k], error))
            return false;
    }
    if (bytes[MF_WELLS_CSV] == 0)
        mf_well_rows_header(histories->files[MF_WELLS_CSV].piece, fluid);
    histories->has_short_wells =
        header_lacks(&histories->files[MF_WELLS_CSV], MF_LATER_WELL_COLUMNS);
    histories->has_short_steps = header_lacks(&histories->files[MF_STEPS_CSV], LATER_STEP_COLUMNS);
    if (bytes[MF_STEPS_CSV] == 0)
        fputs("step,t,dt,newton,newton_wasted,steps_wasted,linear_iterations,flash_states,"
              "flash_iterations" LATER_STEP_COLUMNS,
              histories->files[MF_STEPS_CSV].piece);
    mf_growing_file *log = &histories->files[MF_ITERATIONS_CSV];
    if (bytes[MF_ITERATIONS_CSV] == 0)
        mf_iterations_header(log->piece, fluid);
    return commit(histories, error) && mf_growing_commit(log, error);
}

void mf_histories_close(mf_histories *histories)
{
    for (int k = 0; k < MF_HISTORIES; k++)
        mf_growing_close(&histories->files[k]);
}

bool mf_histories_sync(const mf_histories *histories, mf_error *error)
{
    bool ok = true;
    for (int k = 0; ok && k < MF_HISTORIES; k++)
        ok = !histories->files[k].piece || mf_growing_sync(&histories->files[k], error);
    return ok;
}

bool mf_histories_reach(const char *folder, const int64_t bytes[MF_HISTORIES], mf_error *error)
{
    bool ok = true;
    for (int k = 0; ok && k < MF_HISTORIES; k++) {
        if ((k == MF_ITERATIONS_CSV || k == MF_OBSERVATIONS_CSV) && bytes[k] == 0)
            continue;
        char *path = mf_format("%s/%s", folder, names[k]);
        FILE *file = fopen(path, "rb");
        ok = (file && fseeko(file, bytes[k] - 1, SEEK_SET) == 0 && fgetc(file) == '\n') ||
             mf_fail(error, MF_BAD_INPUT,
                     "%s: cannot resume: rows from before the checkpoint are missing or changed",
                     path);
        if (file)
            fclose(file);
        free(path);
    }
    return ok;
}

static void write_number(FILE *file, double number)
{
    char text[MF_NUMBER_SIZE];
    fprintf(file, ",%s", mf_number_text(number, text));
}

static void write_step(mf_histories *histories, double time, const mf_step_row *row,
                       const mf_work *work)
{
    FILE *file = histories->files[MF_STEPS_CSV].piece;
    const mf_work *before = &histories->before;
    const int64_t counts[] = {work->newton - before->newton,
                              work->newton_wasted - before->newton_wasted,
                              work->steps_wasted - before->steps_wasted,
                              work->linear_iterations - before->linear_iterations,
                              work->flash_states - before->flash_states,
                              work->flash_iterations - before->flash_iterations};
    fprintf(file, "%" PRId64, work->steps);
    write_number(file, time);
    write_number(file, row->dt);
    for (size_t k = 0; k < MF_COUNT(counts); k++)
        fprintf(file, ",%" PRId64, counts[k]);
    if (!histories->has_short_steps) {
        write_number(file, row->error);
        write_number(file, row->order);
        fprintf(file, ",%s", row->limit);
    }
    fputc('\n', file);
    histories->before = *work;
}

bool mf_histories_add(mf_histories *histories, const mf_model *model, const mf_state *state,
                      double time, const mf_step_row *row, const mf_work *work, mf_error *error)
{
    mf_well_rows_write(histories->files[MF_WELLS_CSV].piece, model, state, time,
                       histories->has_short_wells);
    write_step(histories, time, row, work);
    return commit(histories, error);
}
