#include "orchestrator/run/run.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "orchestrator/formats/yaml.h"
#include "orchestrator/input/case.h"
#include "orchestrator/run/summary.h"
#include "protocol/base/clock.h"
#include "protocol/settings/settings.h"

typedef struct {
    mf_value *settings;
    mf_policy policy;
    mf_decider decider;
    double timeout; /* s */
    mf_supervisor supervisor;
    char *pool;
    mf_dialogue dialogue;
} session;

/* Avoids mf_get on the root, which would make the flow solver's keys count as unknown here. */
static mf_value *own_section(mf_value *root, const char *key)
{
    mf_value *section = mf_find(root, key);
    return section ? section : mf_put(root, key, mf_value_new(MF_MAP));
}

static bool read_own_sections(session *s, mf_error *error)
{
    const char *preset = mf_find_text(mf_find(s->settings, "solver"), "preset", "");
    s->policy = mf_policy_read(own_section(s->settings, "equilibration"), !strcmp(preset, "paper"));
    mf_value *pool = own_section(s->settings, "pool");
    mf_get_integer(pool, "batch_size", 0, INT32_MAX, 0);
    s->timeout = mf_get_number(pool, "patience", MF_TIME, MF_POSITIVE, MF_DEFAULT_PATIENCE);
    return mf_settings_validate(s->settings, error);
}

/* When this returns, the children have ended. */
static bool simulate(session *s, const mf_run_options *options, mf_results_folder *folder,
                     mf_error *error)
{
    if (mf_decider_open(&s->decider, &s->policy, &s->supervisor, error))
        s->pool =
            mf_start_pool(&s->supervisor, &options->pool, mf_find(s->settings, "fluid"), error);
    s->dialogue = (mf_dialogue){.supervisor = &s->supervisor,
                                .settings = s->settings,
                                .decider = &s->decider,
                                .pool = s->pool,
                                .keys = options->pool.keys,
                                .standing_pool = options->pool.standing != NULL,
                                .ranks = options->ranks,
                                .verbose = options->verbose,
                                .folder = folder};
    bool ok = s->pool && mf_dialogue_hold(&s->dialogue, error);
    mf_decider_close(&s->decider);
    mf_error later;
    return mf_supervisor_stop(&s->supervisor, ok ? error : &later) && ok;
}

static void clear(session *s)
{
    mf_dialogue_clear(&s->dialogue);
    mf_value_free(s->settings);
    free(s->pool);
}

/* A run with no folder, in which the other programs validate their sections. */
static bool dry_run(session *s, const mf_run_options *options, mf_error *error)
{
    if (!mf_supervisor_open(&s->supervisor, s->timeout, error))
        return false;
    bool ok = simulate(s, options, NULL, error);
    mf_supervisor_close(&s->supervisor);
    return ok;
}

static bool read_case(session *s, const mf_run_options *options, mf_error *error)
{
    s->settings = mf_case_load(options->case_path, options->overrides, error);
    return s->settings && read_own_sections(s, error);
}

/* Our own sections have errors. Replaces them by their defaults and makes a dry run, so that the
 * other programs' diagnostics are reported too. */
static void find_other_mistakes(session *s, const mf_run_options *options, mf_error *error)
{
    mf_value_free(mf_take(s->settings, "equilibration"));
    mf_value_free(mf_take(s->settings, "pool"));
    mf_error others;
    if (read_own_sections(s, &others) && !dry_run(s, options, &others) &&
        others.status == MF_BAD_INPUT)
        mf_add_findings(error, others.text);
}

/* Returns `ok`, unless the summary cannot be written. */
static bool conclude(const mf_dialogue *dialogue, bool ok, double seconds, mf_error *error)
{
    mf_value *summary = mf_summary_make(dialogue, ok ? NULL : error, seconds);
    mf_error later;
    ok = mf_results_folder_summarise(dialogue->folder, summary, ok ? error : &later) && ok;
    mf_summary_print(summary, dialogue->folder->name, stderr);
    if (!ok)
        fprintf(stderr, "To go on from the last checkpoint, repeat the command with --resume%s\n",
                dialogue->folder->overwrite ? " in place of --overwrite" : "");
    mf_value_free(summary);
    return ok;
}

bool mf_run(const mf_run_options *options, mf_error *error)
{
    double started = mf_now();
    session s = {0};
    mf_results_folder folder = {0};
    bool ok = read_case(&s, options, error) &&
              mf_results_folder_plan(&folder, options->out, options->case_path, options->overwrite,
                                     options->resume, error) &&
              mf_supervisor_open(&s.supervisor, s.timeout, error);
    if (ok) {
        ok = simulate(&s, options, &folder, error);
        if (folder.claimed)
            ok = conclude(&s.dialogue, ok, mf_now() - started, error);
        mf_supervisor_close(&s.supervisor);
    }
    mf_results_folder_release(&folder);
    clear(&s);
    return ok;
}

static bool print_settings(const mf_value *ready, const char *path, FILE *out, mf_error *error)
{
    char *text = mf_yaml_text(mf_find(ready, "settings"), error), end[MF_NUMBER_SIZE];
    if (!text)
        return false;
    fputs(text, out);
    fflush(out);
    free(text);
    fprintf(stderr, "%s is valid: %s on %" PRId64 " cells\n", path,
            mf_find_flag(ready, "steady", false)
                ? "a steady state"
                : mf_duration_text(mf_find_real(ready, "end", 0), end),
            mf_find_integer(ready, "cells", 0));
    return true;
}

bool mf_check(const mf_run_options *options, FILE *out, mf_error *error)
{
    session s = {0};
    bool ok = read_case(&s, options, error);
    if (!ok && s.settings)
        find_other_mistakes(&s, options, error);
    ok = ok && dry_run(&s, options, error) &&
         print_settings(s.dialogue.ready, options->case_path, out, error);
    clear(&s);
    return ok;
}
