#include "orchestrator/conform/finding.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void append_state(char *text, size_t size, const mf_sample *sample, size_t cell)
{
    double held = sample->holds ? *mf_entry(sample, MF_HOLD, 0, cell) : 0;
    for (int row = 0; row < mf_rows(sample, MF_STATE); row++) {
        char name[MF_ROW_NAME_SIZE];
        if (row == MF_X_H && held > 0)
            mf_append(text, size, " T=%.9g", held);
        else
            mf_append(text, size, "%s %s=%.9g", row ? "" : " at",
                      mf_row_name(sample->fluid, MF_STATE, row, name),
                      *mf_entry(sample, MF_STATE, row, cell));
    }
}

void mf_note(mf_finding *finding, double error, const mf_sample *sample, size_t cell,
             const char *format, ...)
{
    error = isnan(error) ? INFINITY : fabs(error);
    if (error <= finding->worst)
        return;
    finding->worst = error;
    va_list arguments;
    va_start(arguments, format);
    char *what = mf_format_list(format, arguments);
    va_end(arguments);
    snprintf(finding->where, sizeof finding->where, "%s", what);
    free(what);
    if (sample)
        append_state(finding->where, sizeof finding->where, sample, cell);
}

bool mf_count(mf_finding *finding, bool judged)
{
    ++*(judged ? &finding->judged : &finding->skipped);
    return judged;
}

static uint64_t bits_of(const double *number)
{
    uint64_t bits = 0;
    memcpy(&bits, number, sizeof bits);
    return bits;
}

void mf_note_bits(mf_finding *finding, const mf_sample *sample, size_t cell,
                  const mf_sample *reference, size_t reference_cell, const char *circumstance)
{
    mf_cell_status status = mf_status_of(sample, cell);
    finding->judged++;
    mf_note(finding, status != mf_status_of(reference, reference_cell), sample, cell,
            "the status becomes %s %s", mf_cell_status_names[status], circumstance);
    unsigned compared = status > MF_CELL_UNCONVERGED ? 0 : sample->wanted | MF_WANT(MF_OUTCOME);
    for (mf_array array = MF_OUTCOME; array < MF_ARRAYS; array++)
        for (int row = 0; (compared & MF_WANT(array)) && row < mf_rows(sample, array); row++)
            mf_note(finding,
                    bits_of(mf_entry(sample, array, row, cell)) !=
                        bits_of(mf_entry(reference, array, row, reference_cell)),
                    sample, cell, "row %d of '%s' changes %s", row, mf_array_names[array],
                    circumstance);
}

void mf_note_values(mf_finding *finding, const mf_sample *sample, const mf_sample *reference,
                    size_t cell, const char *circumstance)
{
    if (!mf_is_solved(sample, cell)) {
        mf_note(finding, INFINITY, sample, cell, "the status is %s %s",
                mf_cell_status_names[mf_status_of(sample, cell)], circumstance);
        return;
    }
    for (int row = 0; row < mf_rows(sample, MF_VALUE); row++) {
        char name[MF_ROW_NAME_SIZE];
        double scale = fmin(mf_scale_of(sample, MF_VALUE, row, cell),
                            mf_scale_of(reference, MF_VALUE, row, cell));
        double change =
            *mf_entry(sample, MF_VALUE, row, cell) - *mf_entry(reference, MF_VALUE, row, cell);
        if (scale > 0)
            mf_note(finding, change / scale, sample, cell, "%s %s",
                    mf_row_name(sample->fluid, MF_VALUE, row, name), circumstance);
    }
}

bool mf_finding_print(const mf_finding *finding, FILE *out)
{
    if (finding->excuse) {
        fprintf(out, "%-4s  %-12s  %s\n", "-", finding->name, finding->excuse);
        return true;
    }
    bool enough = finding->judged > 0 && finding->judged >= finding->skipped;
    bool passed = enough && finding->worst <= finding->limit;
    char errors[64] = "", counts[64] = "";
    if (finding->limit > 0)
        mf_append(errors, sizeof errors, "%.1e of %.0e", finding->worst, finding->limit);
    else
        mf_append(errors, sizeof errors, "%s", finding->worst > 0 ? "broken" : "exact");
    mf_append(counts, sizeof counts, "%zu/%zu", finding->judged,
              finding->judged + finding->skipped);
    fprintf(out, "%-4s  %-12s  %-16s  %9s%s%s%s\n", passed ? "ok" : "FAIL", finding->name, errors,
            counts, enough ? "" : "  too few could be judged", *finding->where ? "  " : "",
            finding->where);
    fflush(out);
    return passed;
}
