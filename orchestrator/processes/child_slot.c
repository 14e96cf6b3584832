#include "orchestrator/processes/child_slot.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "orchestrator/processes/terminal.h"
#include "protocol/base/clock.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"

static const double short_life = 10, first_pause = 0.025, longest_pause = 5; /* s */

static const char *const *copy_words(const char *const *words)
{
    size_t count = 0;
    while (words[count])
        count++;
    const char **copy = mf_alloc(count + 1, sizeof *copy);
    for (size_t i = 0; i < count; i++)
        copy[i] = mf_copy_text(words[i]);
    return copy;
}

static bool start(mf_child_slot *slot, mf_error *error)
{
    slot->started = mf_now();
    slot->due = INFINITY;
    return mf_child_start(&slot->child, slot->launch, error);
}

bool mf_child_slot_open(mf_child_slot *slot, mf_launch launch, mf_error *error)
{
    *slot = (mf_child_slot){.launch = launch};
    slot->launch.arguments = copy_words(launch.arguments);
    bool ok = start(slot, error);
    slot->launch.launcher = NULL; /* borrowed, and ranks are never replaced */
    return ok;
}

void mf_child_slot_close(mf_child_slot *slot)
{
    for (const char *const *word = slot->launch.arguments; *word; word++)
        free((void *)*word);
    free((void *)slot->launch.arguments);
}

static void note(const char *cause, const char *remedy)
{
    const char *erase_progress_bar = mf_terminal_takes_escapes() ? "\r\033[K" : "";
    fprintf(stderr, "%snote: %s; %s\n", erase_progress_bar, cause, remedy);
}

bool mf_child_slot_review(mf_child_slot *slot, double stop_limit, bool forever, mf_error *error)
{
    mf_child *child = &slot->child;
    mf_error cause;
    if (isfinite(slot->due) || mf_child_is_well(child, stop_limit, &cause))
        return true;
    mf_child_kill(child);
    slot->deaths = mf_now() - slot->started < short_life ? slot->deaths + 1 : 1;
    if (!forever && mf_child_refused(child))
        return mf_fail(error, MF_LOST, "%s", cause.text);
    if (!forever && slot->deaths >= MF_MOST_DEATHS)
        return mf_fail(error, MF_LOST, "%s; giving up after %d deaths in a row", cause.text,
                       slot->deaths);
    slot->due = mf_now() + fmin(first_pause * exp2(slot->deaths - 1), longest_pause);
    note(cause.text, "starting another");
    return true;
}

void mf_child_slot_restart(mf_child_slot *slot)
{
    mf_error seen_at_the_next_review;
    start(slot, &seen_at_the_next_review);
}
