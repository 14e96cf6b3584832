#include "orchestrator/results/export.h"

#include <string.h>

#include "orchestrator/results/snapshot.h"
#include "protocol/base/text.h"
#include "protocol/results/csv_field.h"

/* Counts of work are left out, so that runs which reach the same state print the same text. */
static bool is_state(const mf_snapshot *snapshot, size_t field)
{
    const char *name = snapshot->names[field];
    return strcmp(name, "local_iterations") != 0 && strcmp(name, "held_back") != 0;
}

static void print_row(const mf_snapshot *snapshot, size_t cell, FILE *out)
{
    char number[MF_NUMBER_SIZE];
    for (int axis = 0; axis < 3; axis++)
        fprintf(out, "%s,", mf_number_text(snapshot->centroid[cell][axis], number));
    fputs(mf_number_text(snapshot->volume[cell], number), out);
    for (size_t f = 0; f < snapshot->n_fields; f++)
        if (is_state(snapshot, f))
            fprintf(out, ",%s",
                    mf_number_text(snapshot->values[f * snapshot->n_cells + cell], number));
    fputc('\n', out);
}

bool mf_export(const char *folder, const double *time, FILE *out, mf_error *error)
{
    mf_snapshot snapshot;
    bool ok = mf_snapshot_read(&snapshot, folder, time, error);
    if (ok) {
        fputs("cx,cy,cz,volume", out);
        for (size_t f = 0; f < snapshot.n_fields; f++) {
            if (!is_state(&snapshot, f))
                continue;
            fputc(',', out);
            mf_csv_write_text(out, "", snapshot.names[f]);
        }
        fputc('\n', out);
        for (size_t cell = 0; cell < snapshot.n_cells && !ferror(out); cell++)
            print_row(&snapshot, cell, out);
    }
    mf_snapshot_clear(&snapshot);
    return ok;
}
