#include "orchestrator/study/study.h"

#include <stdio.h>

#include "orchestrator/input/case.h"
#include "orchestrator/plot/plot.h"
#include "orchestrator/study/fingerprint.h"
#include "orchestrator/study/jobs.h"
#include "orchestrator/study/records.h"
#include "orchestrator/study/study_folder.h"
#include "orchestrator/study/table.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/flash/plugins.h"
#include "protocol/settings/settings.h"

/* Collects the libraries in `plugins`, laid out like a fluid with one section for each, since
 * mf_start_pool finds the plugins to load in a fluid. */
static void add_plugins(mf_value *plugins, const mf_value *fluid)
{
    mf_value *libraries[MF_MAX_PLUGINS];
    size_t count = mf_fluid_libraries(fluid, libraries);
    for (size_t i = 0; i < count; i++) {
        char *resolved = realpath(mf_as_path(libraries[i]), NULL);
        mf_value *entry =
            mf_put(plugins, resolved ? resolved : libraries[i]->text, mf_value_new(MF_MAP));
        mf_put(entry, "backend", mf_value_text(MF_PLUGIN_BACKEND));
        mf_put(entry, "library", mf_value_copy(libraries[i]));
        free(resolved);
    }
}

/* A member whose case cannot be loaded is left for its run to refuse. */
static mf_value *recall(const char *folder, const mf_member *member, mf_value *plugins)
{
    mf_error cause;
    mf_value *settings =
        mf_case_load(member->case_path, (const char *const *)member->overrides, &cause);
    if (!settings)
        settings = mf_value_text(cause.text);
    char *fingerprint = mf_fingerprint(settings);
    mf_value *record = mf_record_recall(folder, member, fingerprint);
    if (!mf_record_is_final(record))
        add_plugins(plugins, mf_find(settings, "fluid"));
    free(fingerprint);
    mf_value_free(settings);
    return record;
}

static size_t count_records(const mf_value *records, bool (*counts)(const mf_value *))
{
    size_t count = 0;
    for (size_t i = 0; i < records->count; i++)
        count += counts(records->items[i]);
    return count;
}

static bool write_plots(const char *folder, const mf_value *plots, mf_error *error)
{
    mf_value *wishes = mf_value_new(MF_MAP);
    mf_put(wishes, "plots", plots ? mf_value_copy(plots) : mf_value_new(MF_LIST));
    char *path = mf_format("%s/study.json", folder);
    bool ok = mf_study_folder_write(path, wishes, error);
    free(path);
    mf_value_free(wishes);
    return ok;
}

static bool run_on_pool(mf_jobs jobs, const mf_pool_plan *plan, mf_value *plugins, mf_error *error)
{
    mf_supervisor supervisor;
    if (!mf_supervisor_open(&supervisor, MF_DEFAULT_PATIENCE, error))
        return false;
    /* One member's plugin may keep killing the workers that the others need. */
    supervisor.replacing = MF_REPLACE_FOREVER;
    char *pool = mf_start_pool(&supervisor, plan, plugins, error);
    jobs.pool = pool;
    bool ok = pool && mf_jobs_run(&jobs, &supervisor, error);
    mf_supervisor_close(&supervisor);
    free(pool);
    return ok;
}

static void conclude(const mf_jobs *jobs)
{
    size_t count = jobs->plan->count, good = count_records(jobs->records, mf_record_is_success);
    mf_error cause;
    if (good && !mf_plot(jobs->folder, NULL, &cause))
        fprintf(stderr, "note: the plots were not drawn: %s\n", cause.text);
    fprintf(stderr, "%zu of %zu members completed, %zu failed\nThe table is %s/study.csv\n", good,
            count, count - good, jobs->folder);
}

static bool conduct(const mf_study_options *options, const mf_study_plan *plan, const char *folder,
                    mf_error *error)
{
    mf_value *plugins = mf_value_new(MF_MAP);
    int ranks = options->ranks ? options->ranks : 1;
    mf_jobs jobs = {.plan = plan,
                    .ranks = ranks,
                    .records = mf_value_new(MF_LIST),
                    .folder = folder,
                    .keys = options->pool.keys,
                    .at_once = (size_t)(options->jobs ? options->jobs : mf_default_workers(ranks))};
    for (size_t i = 0; i < plan->count; i++)
        mf_push(jobs.records, recall(folder, &plan->members[i], plugins));
    size_t left = plan->count - count_records(jobs.records, mf_record_is_final);
    fprintf(stderr, "%s: %zu of %zu members to run, up to %zu at once\n", options->path, left,
            plan->count, jobs.at_once);
    bool ok = write_plots(folder, plan->plots, error) &&
              mf_study_table_write(folder, plan, jobs.records, error) &&
              (left == 0 || run_on_pool(jobs, &options->pool, plugins, error));
    if (ok)
        conclude(&jobs);
    else
        fprintf(stderr, "To go on, repeat the command%s\n",
                options->overwrite ? " without --overwrite" : "");
    mf_value_free(jobs.records);
    mf_value_free(plugins);
    return ok;
}

bool mf_study(const mf_study_options *options, mf_error *error)
{
    mf_study_plan plan;
    bool ok = mf_study_plan_read(&plan, options->path, options->overrides, error);
    if (ok) {
        mf_study_folder folder;
        ok = mf_study_folder_claim(&folder, options->out, options->path, options->overwrite,
                                   error) &&
             conduct(options, &plan, folder.path, error);
        mf_study_folder_release(&folder);
    }
    mf_study_plan_clear(&plan);
    return ok;
}
