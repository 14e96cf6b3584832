#include "orchestrator/run/summary.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>

#include "protocol/base/memory.h"

static const char *const parts_of_time[] = {"flash", "wire", "assembly", "linear", "output"};

static const char *status_name(const mf_dialogue *dialogue, const mf_error *failure)
{
    if (!failure)
        return dialogue->stopped ? "stopped" : "completed";
    if (dialogue->interrupted)
        return "interrupted";
    return failure->status == MF_LOST ? "lost" : "failed";
}

/* So that a run that ends before its first step has the same keys as any other. */
static void add_zeros(mf_value *summary)
{
    static const char *const counts[] = {"steps",           "steps_wasted",      "newton",
                                         "newton_wasted",   "linear_iterations", "flash_states",
                                         "flash_iterations"};
    for (size_t i = 0; i < MF_COUNT(counts); i++)
        mf_put(summary, counts[i], mf_value_integer(0));
    mf_put(summary, "balance", mf_value_new(MF_MAP));
    mf_value *seconds = mf_put(summary, "seconds", mf_value_new(MF_MAP));
    mf_put(seconds, "total", mf_value_real(0));
    for (size_t i = 0; i < MF_COUNT(parts_of_time); i++)
        mf_put(seconds, parts_of_time[i], mf_value_real(0));
}

static void overlay(mf_value *map, const mf_value *news)
{
    for (size_t i = 0; news && i < news->count; i++) {
        const mf_value *item = news->items[i];
        mf_value *inner = mf_find_kind(map, item->key, MF_MAP);
        if (!inner)
            mf_put(map, item->key, mf_value_copy(item));
        else if (item->kind == MF_MAP)
            overlay(inner, item);
    }
}

mf_value *mf_summary_make(const mf_dialogue *dialogue, const mf_error *failure, double seconds)
{
    mf_value *summary = mf_value_new(MF_MAP);
    mf_put(summary, "status", mf_value_text(status_name(dialogue, failure)));
    mf_put(summary, "message", mf_value_text(failure ? failure->text : ""));
    mf_put(summary, "time", mf_value_real(dialogue->progress.time));
    mf_put(summary, "cells", mf_value_integer(mf_find_integer(dialogue->ready, "cells", 0)));
    add_zeros(summary);
    overlay(summary, dialogue->totals);
    mf_put(mf_find(summary, "seconds"), "total", mf_value_real(seconds));
    return summary;
}

static void print_balance(const mf_value *balance, FILE *out)
{
    if (balance->count == 0)
        return;
    fputs("  balance  ", out);
    for (size_t i = 0; i < balance->count; i++)
        fprintf(out, "%s%s %.1e", i ? ", " : "", balance->items[i]->key,
                mf_value_number(balance->items[i], NAN));
    fputc('\n', out);
}

void mf_summary_print(const mf_value *summary, const char *folder, FILE *out)
{
    const mf_value *seconds = mf_find(summary, "seconds");
    const char *status = mf_find_text(summary, "status", "ended");
    char time[MF_NUMBER_SIZE], total[MF_NUMBER_SIZE];
    fprintf(out, "%c%s at %s, after %s\n", toupper((unsigned char)*status), status + 1,
            mf_duration_text(mf_find_real(summary, "time", 0), time),
            mf_duration_text(mf_find_real(seconds, "total", 0), total));
    if (mf_find(summary, "steady"))
        fprintf(out, "  steady   %s\n", mf_find_flag(summary, "steady", false) ? "yes" : "no");
    fprintf(out, "  steps    %" PRId64 " (and %" PRId64 " wasted)\n",
            mf_find_integer(summary, "steps", 0), mf_find_integer(summary, "steps_wasted", 0));
    fprintf(out, "  Newton   %" PRId64 " iterations (and %" PRId64 " wasted), %" PRId64 " linear\n",
            mf_find_integer(summary, "newton", 0), mf_find_integer(summary, "newton_wasted", 0),
            mf_find_integer(summary, "linear_iterations", 0));
    fprintf(out, "  flash    %" PRId64 " states, %" PRId64 " iterations\n",
            mf_find_integer(summary, "flash_states", 0),
            mf_find_integer(summary, "flash_iterations", 0));
    print_balance(mf_find(summary, "balance"), out);
    fputs("  seconds  ", out);
    for (size_t i = 0; i < MF_COUNT(parts_of_time); i++)
        fprintf(out, "%s%s %.2f", i ? ", " : "", parts_of_time[i],
                mf_find_real(seconds, parts_of_time[i], 0));
    fprintf(out, "\nResults are in %s\n", folder);
}
