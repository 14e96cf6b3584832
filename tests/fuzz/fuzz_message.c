/* A message, from a socket through every reader of its header and frames to a flash. The input is
 * its frames, with "|||" between them. */
#include "tests/fuzz/fuzz.h"

#include <string.h>

#include "flashservice/backends/backend.h"
#include "protocol/control/control.h"
#include "protocol/flash/packing.h"
#include "protocol/wire/codec.h"

/* More would only make an input slow. */
enum { MOST_CELLS = 9, MOST_ITERATIONS = 100 };

typedef struct {
    void *sender, *receiver, *model;
    const mf_backend *backend;
    mf_fluid_info fluid;
} bench;

static const bench *set_up(void)
{
    static bench made;
    if (made.sender)
        return &made;
    void *context = zmq_ctx_new();
    made.sender = zmq_socket(context, ZMQ_PAIR);
    made.receiver = zmq_socket(context, ZMQ_PAIR);
    expect(zmq_bind(made.receiver, "inproc://fuzz") + zmq_connect(made.sender, "inproc://fuzz") ==
           0);
    mf_value *fluid = mf_value_new(MF_MAP);
    mf_value *components = mf_put(fluid, "components", mf_value_new(MF_LIST));
    mf_push(components, mf_value_text("H2O"));
    mf_push(components, mf_value_text("CO2"));
    made.model = mf_backend_open(&(mf_catalogue){.backends = mf_backends}, fluid, &made.fluid,
                                 &made.backend);
    mf_value_free(fluid);
    return &made;
}

static void send_frames(void *socket, const uint8_t *data, size_t size)
{
    size_t start = 0;
    for (size_t at = 0; at + 3 <= size; at++)
        if (at >= start && memcmp(data + at, "|||", 3) == 0) {
            zmq_send(socket, data + start, at - start, ZMQ_SNDMORE);
            start = at + 3;
        }
    zmq_send(socket, data + start, size - start, 0);
}

static void check_round_trip(const mf_value *header)
{
    size_t size = 0, size_again = 0;
    mf_error error;
    void *bytes = mf_encode(header, &size);
    mf_value *copy = mf_decode(bytes, size, &error);
    expect(copy != NULL);
    mf_value_restore_sources(copy, mf_find(header, "sources"));
    void *again = mf_encode(copy, &size_again);
    expect(size == size_again && memcmp(bytes, again, size) == 0);
    free(again);
    free(bytes);
    mf_value_free(copy);
}

static void read_header(const mf_value *header)
{
    static mf_fluid_info info;
    mf_report report;
    mf_decision decision;
    mf_step_report step;
    mf_error error;
    mf_fluid_info_read(mf_find(header, "info"), &info, &error);
    mf_report_read(header, &report, &error);
    mf_decision_read(header, &decision, &error);
    mf_step_report_read(header, &step, &error);
    mf_error_take(header, &error);
}

static void unpack(const bench *on, mf_message *message)
{
    mf_unpacker unpacker = {0};
    mf_error error;
    unsigned arrays = MF_WANT(MF_OUTCOME) | MF_WANT(MF_Y_CORRECTION);
    if (mf_unpacker_open(&unpacker, message, &on->fluid, arrays, 3, &error))
        mf_unpack(&unpacker, 0, 3);
    mf_unpacker_free(&unpacker);
}

static void flash(const bench *on, mf_message *message)
{
    mf_flash_request request;
    mf_batch batch = {.count = 1};
    mf_error error;
    mf_arrays_read(message, &on->fluid, MF_WANT(MF_OUTCOME), MF_RESULT_ARRAYS, &batch, &error);
    if (!mf_request_read(message, &on->fluid, &request, &batch, &error) ||
        request.count > MOST_CELLS || request.options.iteration_limit > MOST_ITERATIONS)
        return;
    mf_message reply = {0};
    mf_message_start(&reply, "answer");
    mf_arrays_add(&reply, &on->fluid, request.wanted, &batch);
    on->backend->solve(on->model, &request.options, &batch, 0, batch.count);
    mf_message_clear(&reply);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const bench *on = set_up();
    mf_message message = {0};
    mf_error error;
    send_frames(on->sender, data, size);
    mf_receipt receipt = mf_message_receive(on->receiver, NULL, &message, 1, &error);
    if (receipt == MF_RECEIVED) {
        check_round_trip(message.header);
        read_header(message.header);
        unpack(on, &message);
        flash(on, &message);
    }
    mf_message_clear(&message);
    return 0;
}
