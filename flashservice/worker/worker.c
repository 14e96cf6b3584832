#include "flashservice/worker/worker.h"

#include <string.h>

#include "flashservice/backends/plugin/library.h"
#include "flashservice/worker/heart.h"
#include "protocol/base/clock.h"
#include "protocol/flash/packing.h"
#include "protocol/settings/defaults.h"

/* A thread takes this many cells at a time, or fewer if they would take it longer than this. */
enum { CHUNK = 64 };
static const double CHUNK_SECONDS = 2e-3;

typedef struct {
    void *socket;
    int threads;
    mf_fluids fluids;
    mf_heart heart;
    double cell_seconds; /* a thread's time per cell in the last batch */
    double replied;      /* the time of the last reply */
} worker;

static void solve(const worker *self, const mf_open_fluid *fluid, const mf_flash_options *options,
                  const mf_batch *batch)
{
    bool costly = CHUNK * self->cell_seconds > CHUNK_SECONDS;
    size_t chunk = costly ? 1 + (size_t)(CHUNK_SECONDS / self->cell_seconds) : CHUNK;
    if (self->threads == 1 || batch->count <= chunk) {
        fluid->backend->solve(fluid->model, options, batch, 0, batch->count);
        return;
    }
#pragma omp parallel for schedule(dynamic) num_threads(self->threads)
    for (size_t first = 0; first < batch->count; first += chunk) {
        size_t left = batch->count - first;
        fluid->backend->solve(fluid->model, options, batch, first, left < chunk ? left : chunk);
    }
}

static void reply_to_flash(worker *self, const mf_open_fluid *fluid, mf_message *request,
                           mf_message *reply)
{
    mf_flash_request inputs;
    mf_batch batch;
    mf_error error;
    if (!mf_request_read(request, &fluid->info, &inputs, &batch, &error)) {
        mf_refusal_start(reply, -1, "bad_request", &error);
        return;
    }
    mf_value *header = mf_message_start(reply, "answer");
    mf_message plain = {0}; /* holds the arrays until they are packed */
    if (inputs.pack)
        mf_message_start(&plain, "answer");
    mf_arrays_add(inputs.pack ? &plain : reply, &fluid->info, inputs.wanted, &batch);
    double start = mf_now();
    solve(self, fluid, &inputs.options, &batch);
    double seconds = mf_now() - start;
    self->cell_seconds = seconds * self->threads / (double)batch.count;
    mf_put(header, "seconds", mf_value_real(seconds));
    if (inputs.pack)
        mf_packed_add(reply, &fluid->info, inputs.wanted, &batch);
    mf_message_clear(&plain);
}

static void reply_to_open(const mf_open_fluid *fluid, mf_message *reply)
{
    mf_value *header = mf_message_start(reply, "opened");
    mf_put(header, "info", mf_fluid_info_write(&fluid->info));
    mf_put(header, "settings", mf_value_copy(fluid->settings));
    mf_put(header, "defaults", mf_defaults_write(fluid->settings));
}

static bool has_hash(const mf_value *tree, const char *hash)
{
    char actual[MF_HASH_SIZE];
    mf_fluid_hash(tree, actual);
    return strcmp(actual, hash) == 0;
}

/* The fluid that a request names; or NULL, with the refusal in `reply`. */
static const mf_open_fluid *find_fluid(worker *self, const mf_value *request, mf_message *reply)
{
    const char *hash = mf_find_text(request, "hash", NULL);
    const mf_value *tree = mf_find(request, "fluid");
    if (!hash || (tree && !has_hash(tree, hash))) {
        mf_refusal_start(
            reply, -1, "bad_request",
            &(mf_error){.status = MF_FAILED, .text = "'hash' must be the SHA-256 of the fluid"});
        return NULL;
    }
    mf_error error = {.status = MF_FAILED, .text = "the worker lacks this fluid"};
    const mf_open_fluid *fluid = mf_fluids_find(&self->fluids, hash);
    if (!fluid && tree)
        fluid = mf_fluids_add(&self->fluids, tree, mf_find(request, "sources"), &error);
    if (!fluid)
        mf_refusal_start(reply, -1, tree ? "bad_fluid" : "unknown_fluid", &error);
    return fluid;
}

static void handle_request(worker *self, mf_message *request, mf_message *reply)
{
    bool opens = mf_message_is(request, "open");
    if (!opens && !mf_message_is(request, "flash")) {
        mf_refusal_start(
            reply, -1, "bad_request",
            &(mf_error){.status = MF_FAILED, .text = "the worker knows no request of this type"});
        return;
    }
    const mf_open_fluid *fluid = find_fluid(self, request->header, reply);
    if (fluid && opens)
        reply_to_open(fluid, reply);
    else if (fluid)
        reply_to_flash(self, fluid, request, reply);
}

/* What cannot be sent is for a broker that has long gone; its clients will ask again. */
static void send_and_clear(const worker *self, mf_message *message)
{
    mf_error unsent;
    mf_message_send(self->socket, NULL, message, &unsent);
    mf_message_clear(message);
}

static void reply_to(worker *self, mf_message *request, int64_t id)
{
    mf_message reply = {0};
    mf_heart_lend_socket(&self->heart);
    handle_request(self, request, &reply);
    mf_heart_reclaim_socket(&self->heart);
    mf_put(reply.header, "id", mf_value_integer(id));
    send_and_clear(self, &reply);
    self->replied = mf_now();
}

static bool handle(worker *self, mf_message *message, mf_error *error)
{
    const mf_value *header = message->header;
    int64_t id = mf_find_integer(header, "id", -1);
    /* A request can provoke a reply that is over the limits, which must not end the worker. */
    if (mf_message_is(message, "error"))
        return strcmp(mf_find_text(header, "reason", ""), "malformed") == 0 ||
               mf_fail(error, MF_LOST, "turned away by the broker: %s",
                       mf_find_text(header, "text", "no reason was given"));
    if (mf_message_is(message, "welcome"))
        self->heart.interval = mf_interval_read(header);
    else if (id >= 0)
        reply_to(self, message, id);
    return true;
}

static bool serve_next(worker *self, mf_error *error)
{
    mf_message message = {0};
    mf_error fault;
    mf_receipt receipt = mf_message_receive(self->socket, NULL, &message, 0, &fault);
    if (receipt == MF_MALFORMED && mf_is_other_version(&fault))
        return mf_fail(error, MF_LOST, "the broker sent %s", fault.text);
    bool ok = receipt != MF_RECEIVED || handle(self, &message, error);
    mf_message_clear(&message);
    return ok;
}

static void offer_plugins(const mf_catalogue *catalogue, mf_value *header)
{
    mf_value *loaded = mf_put(header, "plugins", mf_value_new(MF_LIST));
    mf_value *faults = mf_put(header, "plugin_faults", mf_value_new(MF_MAP));
    for (size_t i = 0; i < catalogue->n_plugins; i++) {
        const mf_library *library = &catalogue->plugins[i];
        if (library->handle)
            mf_push(loaded, mf_value_text(library->name));
        else
            mf_put(faults, library->name, mf_value_text(library->fault.text));
    }
}

static bool join(worker *self, mf_error *error)
{
    mf_message message = {0};
    mf_value *header = mf_message_start(&message, "join");
    mf_value *names = mf_put(header, "backends", mf_value_new(MF_LIST));
    for (const mf_backend *const *backend = self->fluids.catalogue->backends; *backend; backend++)
        mf_push(names, mf_value_text((*backend)->name));
    offer_plugins(self->fluids.catalogue, header);
    mf_put(header, "default", mf_value_flag(true));
    mf_put(header, "threads", mf_value_integer(self->threads));
    mf_own_name_put(header);
    return mf_heart_start(&self->heart, self->socket, &message, error);
}

static void leave(const worker *self)
{
    /* Long enough to reach a live broker, and no noticeable wait for a dead one; but a batch that
     * the signal interrupted has its result still to deliver. */
    int linger_ms = mf_now() - self->replied < 1e-3 ? 500 : 20;
    zmq_setsockopt(self->socket, ZMQ_LINGER, &linger_ms, sizeof linger_ms);
    mf_message message = {0};
    mf_message_start(&message, "leave");
    send_and_clear(self, &message);
}

bool mf_worker_serve(const mf_service *service, const mf_catalogue *catalogue, int threads,
                     mf_error *error)
{
    worker self = {.socket = service->socket, .threads = threads, .fluids.catalogue = catalogue};
    if (!join(&self, error))
        return false;
    bool ok = true;
    while (ok && mf_service_wait(service, mf_heart_beat(&self.heart)))
        ok = serve_next(&self, error);
    if (ok)
        leave(&self);
    mf_heart_stop(&self.heart);
    mf_fluids_clear(&self.fluids);
    return ok;
}
