#include "orchestrator/run/dialogue.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "orchestrator/processes/flow_launch.h"
#include "orchestrator/processes/programs.h"
#include "protocol/base/clock.h"
#include "protocol/base/memory.h"
#include "protocol/wire/message.h"
#include "protocol/wire/socket.h"

static const double seconds_per_tick = 0.1;
/* Timeouts after a signal: for the flow solver's next message, and then for its checkpoint. */
static const double seconds_to_speak = 3, seconds_to_save = 10;

typedef struct {
    mf_dialogue *dialogue;
    void *socket;
    mf_peer peer;
    mf_message heard, answer;
    double deadline; /* by mf_now, once a signal has come */
    bool told_to_stop, done;
    mf_error *error;
} exchange;

static bool out_of_turn(const exchange *e)
{
    return mf_fail(e->error, MF_LOST, MF_FLOW_PROGRAM " sent an unexpected '%.60s'",
                   mf_find_text(e->heard.header, "type", ""));
}

static void decide(exchange *e, mf_decision decision)
{
    if (e->dialogue->supervisor->signal && !e->told_to_stop) {
        e->told_to_stop = true;
        e->deadline = mf_now() + seconds_to_save;
    }
    if (e->told_to_stop || !e->dialogue->folder || !e->dialogue->folder->claimed)
        decision.action = MF_STOP;
    decision.interrupted = e->told_to_stop;
    mf_decision_write(&decision, mf_message_start(&e->answer, "decision"));
}

static void keep_totals(exchange *e)
{
    if (!mf_find_kind(e->heard.header, "totals", MF_MAP))
        return;
    mf_value_free(e->dialogue->totals);
    e->dialogue->totals = mf_take(e->heard.header, "totals");
}

static bool on_hello(exchange *e)
{
    const mf_dialogue *d = e->dialogue;
    /* With no broker of our own, nobody would remove the folder if this process were killed. */
    if (d->standing_pool)
        mf_socket_folder_remove(&d->supervisor->sockets);
    mf_value *header = mf_message_start(&e->answer, "case");
    mf_put(header, "settings", mf_value_copy(d->settings));
    mf_put(header, "sources", mf_value_sources(d->settings));
    mf_put(header, "pool", mf_value_text(d->pool));
    mf_put(header, "standing", mf_value_flag(d->standing_pool));
    mf_keys_put(header, &d->keys);
    if (d->folder) {
        mf_put(header, "out", mf_value_text(d->folder->path));
        mf_put(header, "resume", mf_value_flag(d->folder->has_checkpoint));
    }
    return true;
}

static void show_notes(const mf_value *notes)
{
    for (size_t i = 0; notes && i < notes->count; i++)
        if (notes->items[i]->kind == MF_TEXT)
            fprintf(stderr, "note: %s\n", notes->items[i]->text);
}

static void start_progress(mf_dialogue *d, const mf_value *resumed)
{
    char text[MF_NUMBER_SIZE];
    d->progress = mf_progress_start(mf_find_real(d->ready, "end", 0), d->verbose);
    d->progress.steady = mf_find_flag(d->ready, "steady", false);
    fprintf(stderr, "Simulating %s on %" PRId64 " cells\n",
            d->progress.steady ? "to the steady state" : mf_duration_text(d->progress.end, text),
            mf_find_integer(d->ready, "cells", 0));
    if (!resumed)
        return;
    d->progress.time = d->progress.shown_time = mf_find_real(resumed, "time", 0);
    d->progress.earlier_steps = mf_find_integer(resumed, "steps", 0);
    fprintf(stderr, "Resuming at %s, after step %" PRId64 "\n",
            mf_duration_text(d->progress.time, text), d->progress.earlier_steps);
}

static bool on_ready(exchange *e)
{
    mf_dialogue *d = e->dialogue;
    const mf_value *settings = mf_find_kind(e->heard.header, "settings", MF_MAP);
    if (!settings)
        return out_of_turn(e);
    const mf_value *resumed = mf_find_kind(e->heard.header, "resumed", MF_MAP);
    bool runs = d->folder && !(mf_find_flag(resumed, "at_end", false) &&
                               mf_results_folder_is_completed(d->folder));
    if (runs && !mf_results_folder_claim(d->folder, settings, e->error))
        return false;
    d->ready = mf_value_copy(e->heard.header);
    show_notes(mf_find_kind(d->ready, "notes", MF_LIST));
    if (runs)
        start_progress(d, resumed);
    else if (d->folder)
        fprintf(stderr, "The run in %s is already complete\n", d->folder->name);
    mf_replay_skip(&d->decider->replay, mf_find_integer(resumed, "steps", 0));
    decide(e, d->decider->policy->usual);
    return true;
}

static bool on_report(exchange *e)
{
    mf_dialogue *d = e->dialogue;
    mf_report report;
    if (!mf_report_read(e->heard.header, &report, e->error))
        return false;
    mf_decision decision;
    if (!mf_decide_iteration(d->decider, e->heard.header, &report, &decision, e->error))
        return false;
    d->stopped = decision.action == MF_STOP;
    mf_progress_iteration(&d->progress, &report, &decision);
    decide(e, decision);
    return true;
}

static bool on_step(exchange *e)
{
    mf_step_report step;
    if (!mf_step_report_read(e->heard.header, &step, e->error))
        return false;
    mf_dialogue *d = e->dialogue;
    /* A resumed run may report its last step again. */
    if (!step.accepted || step.time > d->progress.time)
        mf_progress_step(&d->progress, &step);
    const mf_value *notes = mf_find_kind(e->heard.header, "notes", MF_LIST);
    if (notes && notes->count > 0)
        mf_progress_erase(&d->progress);
    show_notes(notes);
    mf_value *wells = NULL;
    bool ok = mf_decide_step(d->decider, e->heard.header, &step, &wells, e->error);
    keep_totals(e);
    if (!ok)
        return false;
    decide(e, d->decider->policy->usual);
    if (wells)
        mf_put(e->answer.header, "wells", wells);
    return true;
}

static bool on_done(exchange *e)
{
    keep_totals(e);
    e->done = true;
    mf_message_start(&e->answer, "bye");
    if (mf_find_integer(e->heard.header, "status", MF_FAILED) != MF_OK)
        return mf_error_take(e->heard.header, e->error);
    return e->dialogue->ready || out_of_turn(e);
}

static bool prepare_answer(exchange *e)
{
    static const struct {
        const char *type;
        bool before_ready, after_ready;
        bool (*handle)(exchange *e);
    } turns[] = {{"hello", true, false, on_hello},
                 {"ready", true, false, on_ready},
                 {"report", false, true, on_report},
                 {"step", false, true, on_step},
                 {"done", true, true, on_done}};
    for (size_t i = 0; i < MF_COUNT(turns); i++)
        if (mf_message_is(&e->heard, turns[i].type) &&
            (e->dialogue->ready ? turns[i].after_ready : turns[i].before_ready))
            return turns[i].handle(e);
    return out_of_turn(e);
}

static bool answer(exchange *e)
{
    bool ok = prepare_answer(e);
    /* A send fails only if the flow solver has gone, and the supervisor will say how. */
    mf_error unheeded;
    if (e->answer.header)
        mf_message_send(e->socket, &e->peer, &e->answer, &unheeded);
    mf_message_clear(&e->answer);
    return ok;
}

/* Whether to go on waiting for the flow solver after a signal. */
static bool worth_waiting(exchange *e)
{
    e->deadline = fmin(e->deadline, mf_now() + (e->told_to_stop ? INFINITY : seconds_to_speak));
    return e->dialogue->ready && mf_now() < e->deadline;
}

static bool take_turn(exchange *e)
{
    mf_supervisor *supervisor = e->dialogue->supervisor;
    mf_progress_tick(&e->dialogue->progress);
    mf_supervisor_wait(supervisor, e->socket, seconds_per_tick);
    if (supervisor->signal && !worth_waiting(e))
        return mf_supervisor_interruption(supervisor, e->error);
    mf_error cause;
    mf_receipt receipt = mf_message_receive(e->socket, &e->peer, &e->heard, 0, &cause);
    if (receipt == MF_MALFORMED)
        return mf_fail(e->error, MF_LOST, MF_FLOW_PROGRAM " sent %s", cause.text);
    if (receipt == MF_RECEIVED && !answer(e))
        return false;
    return e->done || mf_supervisor_check(supervisor, e->error);
}

bool mf_dialogue_hold(mf_dialogue *dialogue, mf_error *error)
{
    mf_supervisor *supervisor = dialogue->supervisor;
    exchange e = {.dialogue = dialogue, .deadline = INFINITY, .error = error};
    char control[MF_ENDPOINT_SIZE];
    if (mf_socket_folder_endpoint(&supervisor->sockets, "control", control, error))
        e.socket = mf_socket_bind(supervisor->context, control, error);
    if (!e.socket)
        return false;
    bool ok = mf_start_flow(supervisor, control, dialogue->ranks, error);
    while (ok && !e.done)
        ok = take_turn(&e);
    mf_progress_erase(&dialogue->progress);

    dialogue->interrupted = supervisor->signal && (e.told_to_stop || !ok);
    if (dialogue->interrupted)
        ok = mf_supervisor_interruption(supervisor, error);
    else if (!ok && error->status == MF_LOST)
        mf_supervisor_check(supervisor, error); /* a child's death is the likelier cause */
    if (e.done)
        mf_supervisor_await(supervisor, MF_FLOW_PROGRAM);
    else if (dialogue->ready) /* SIGTERM has it write a checkpoint */
        mf_supervisor_drain(supervisor, MF_FLOW_PROGRAM, seconds_to_save);
    mf_message_clear(&e.heard);
    zmq_close(e.socket);
    return ok;
}

void mf_dialogue_clear(mf_dialogue *dialogue)
{
    mf_value_free(dialogue->ready);
    mf_value_free(dialogue->totals);
    dialogue->ready = dialogue->totals = NULL;
}
