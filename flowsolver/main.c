/* mofette-flow: the flow solver. `mofette` starts it and hands it a case over a socket. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

#include "flowsolver/base/ranks.h"
#include "flowsolver/run/link.h"
#include "flowsolver/run/resume.h"
#include "protocol/wire/socket.h"

static bool announce(const mf_simulation *run, const mf_value *settings, const mf_value *notes,
                     mf_decision *decision, mf_error *error)
{
    const mf_problem *problem = run->problem;
    const mf_grid *grid = problem->model.grid;
    const mf_schedule *schedule = &problem->schedule;
    mf_message message = {0};
    mf_value *header = mf_message_start(&message, "ready");
    mf_put(header, "settings", mf_value_copy(settings));
    mf_put(header, "cells", mf_value_integer(grid->n_global_cells));
    mf_put(header, "end", mf_value_real(schedule->report_times[schedule->n_report_times - 1]));
    if (schedule->steady)
        mf_put(header, "steady", mf_value_flag(true));
    mf_put(header, "notes", mf_value_copy(notes));
    if (run->resumes) {
        mf_value *resumed = mf_put(header, "resumed", mf_value_new(MF_MAP));
        mf_put(resumed, "time", mf_value_real(schedule->time));
        mf_put(resumed, "steps", mf_value_integer(run->kept.work.steps));
        mf_put(resumed, "at_end", mf_value_flag(mf_schedule_is_over(schedule)));
    }
    return mf_link_ask(run->link, &message, decision, NULL, error);
}

static bool serve_problem(mf_problem *problem, const mf_value *settings, void *link,
                          const mf_value *order, mf_value **totals, mf_error *error)
{
    const char *folder = mf_find_text(order, "out", NULL);
    bool resume = folder && mf_find_flag(order, "resume", false);
    mf_value *notes = mf_value_copy(problem->model.grid->notes);
    mf_simulation run;
    mf_decision decision;
    mf_simulation_init(&run, problem, settings, link, folder);
    bool ok = (!resume || mf_resume_prepare(&run, notes, error)) &&
              announce(&run, settings, notes, &decision, error);
    if (ok && folder && decision.action != MF_STOP)
        ok = mf_simulate(&run, decision.flash.method, totals, error);
    mf_simulation_free(&run);
    mf_value_free(notes);
    return ok;
}

static bool serve_case(void *context, void *link, const mf_value *order, mf_value **totals,
                       mf_error *error)
{
    mf_value *settings = mf_find_kind(order, "settings", MF_MAP);
    mf_pool_options pool = {.endpoint = mf_find_text(order, "pool", NULL),
                            .keys = mf_keys_find(order),
                            .standing = mf_find_flag(order, "standing", false)};
    if (!settings || !pool.endpoint)
        return mf_fail(error, MF_LOST, "the orchestrator sent a case without settings or a pool");
    mf_value *root = mf_value_copy(settings);
    mf_value_restore_sources(root, mf_find(order, "sources"));

    mf_problem problem;
    bool resume = mf_find_flag(order, "resume", false);
    const char *resumed = resume ? mf_find_text(order, "out", NULL) : NULL;
    bool ok = mf_problem_read(&problem, root, context, pool, resumed, error) &&
              serve_problem(&problem, root, link, order, totals, error);
    mf_problem_free(&problem);
    mf_value_free(root);
    return ok;
}

static bool serve(void *context, void *link, mf_value **totals, mf_error *error)
{
    mf_message message = {0};
    mf_message_start(&message, "hello");
    bool ok = mf_link_exchange(link, &message, "case", error) &&
              serve_case(context, link, message.header, totals, error);
    mf_message_clear(&message);
    return ok;
}

/* Frees `totals`. */
static void take_leave(void *link, const mf_error *outcome, mf_value *totals)
{
    mf_message message = {0};
    mf_error unheeded;
    mf_error_put(mf_message_start(&message, "done"), outcome);
    if (totals)
        mf_put(message.header, "totals", totals);
    mf_link_exchange(link, &message, "bye", &unheeded);
    mf_message_clear(&message);
}

/* The launcher of another MPI starts processes that each believe themselves alone. */
static bool check_rank_count(long expected, mf_error *error)
{
    return mf_rank_count() == expected ||
           mf_fail(error, MF_LOST,
                   "MPI has %d ranks in place of %ld; the launcher must be that of the MPI "
                   "which Mofette was built with",
                   mf_rank_count(), expected);
}

static mf_status converse(void *context, const char *control, long ranks)
{
    mf_error error = {0};
    mf_value *totals = NULL;
    bool started = mf_linear_start(&error), speaks = mf_rank() == 0;
    void *link = speaks ? mf_socket_connect(context, control, &error) : NULL;
    if (speaks && !link) {
        fprintf(stderr, "mofette-flow: %s\n", error.text);
        return error.status;
    }
    if (started && check_rank_count(ranks, &error) && serve(context, link, &totals, &error))
        error = (mf_error){.status = MF_OK};
    if (started)
        mf_linear_finish();
    take_leave(link, &error, totals);
    if (link)
        zmq_close(link);
    /* At any other status, a launcher would kill rank 0 before that has told the cause. */
    return ranks > 1 && started ? MF_OK : error.status;
}

/* For a command line that is not the orchestrator's. */
static mf_status explain(const char *word)
{
    bool asks_version = strcmp(word, "--version") == 0;
    bool asks_help = strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
    if (asks_version)
        puts("mofette-flow " MF_VERSION);
    else
        fputs("usage: mofette-flow --control ENDPOINT [--ranks N]\n"
              "This is Mofette's flow solver, which `mofette run` starts.\n",
              asks_help ? stdout : stderr);
    return asks_version || asks_help ? MF_OK : MF_BAD_INPUT;
}

int main(int argc, char **argv)
{
    bool has_ranks = argc == 5 && strcmp(argv[3], "--ranks") == 0;
    if ((argc != 3 && !has_ranks) || strcmp(argv[1], "--control") != 0)
        return (int)explain(argc > 1 ? argv[1] : "");
    /* Ctrl-C is for the orchestrator, which stops the run in good order; and a write past the
     * limit on file size should fail like any other. */
    signal(SIGINT, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    if (has_ranks) /* a launcher that is killed cannot end its ranks */
        prctl(PR_SET_PDEATHSIG, SIGKILL);

    void *context = zmq_ctx_new();
    mf_status status = converse(context, argv[2], has_ranks ? strtol(argv[4], NULL, 10) : 1);
    zmq_ctx_term(context);
    return (int)status;
}
