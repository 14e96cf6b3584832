#include "orchestrator/pool/status.h"

#include <stdlib.h>

#include "orchestrator/formats/json.h"
#include "orchestrator/pool/status_table.h"
#include "protocol/wire/caller.h"
#include "protocol/wire/message.h"
#include "protocol/wire/socket.h"

static const double seconds_to_answer = 3;

/* Masks what a terminal would interpret: ASCII control characters, and U+0080 to U+009F. */
static void mask_controls(char *text)
{
    for (unsigned char *at = (unsigned char *)text; at && *at; at++) {
        if (*at == 0xc2 && at[1] >= 0x80 && at[1] < 0xa0)
            at[0] = at[1] = '?';
        else if (*at < ' ' || *at == 0x7f)
            *at = '?';
    }
}

static void make_printable(mf_value *value)
{
    mask_controls(value->key);
    mask_controls(value->text);
    for (size_t i = 0; i < value->count; i++)
        make_printable(value->items[i]);
}

static mf_value *read_status(const mf_message *reply, mf_error *error)
{
    make_printable(reply->header);
    if (!mf_message_is(reply, "status") || !mf_find_kind(reply->header, "workers", MF_LIST) ||
        !mf_find_kind(reply->header, "clients", MF_LIST)) {
        mf_error_set(error, MF_LOST, "%s",
                     mf_find_text(reply->header, "text", "the answer is not a pool's status"));
        return NULL;
    }
    static const char *const envelope[] = {"v", "type", "id", NULL};
    mf_value *status = mf_value_copy(reply->header);
    for (const char *const *key = envelope; *key; key++)
        mf_value_free(mf_take(status, *key));
    return status;
}

mf_value *mf_status_ask(void *socket, double timeout, mf_error *error)
{
    mf_message message = {0};
    mf_error stale;
    while (mf_message_receive(socket, NULL, &message, 0, &stale) != MF_NOTHING)
        continue;
    mf_put(mf_message_start(&message, "status"), "id", mf_value_integer(0));
    mf_receipt receipt = mf_message_send(socket, NULL, &message, error)
                             ? mf_message_receive(socket, NULL, &message, timeout, error)
                             : MF_NOTHING;
    mf_value *status = receipt == MF_RECEIVED ? read_status(&message, error) : NULL;
    if (receipt == MF_NOTHING)
        mf_error_set(error, MF_LOST, "no answer within %g s", timeout);
    mf_message_clear(&message);
    return status;
}

static void print_status(const mf_value *status, bool as_json, FILE *out)
{
    char *json = as_json ? mf_json_text(status) : NULL;
    if (json)
        fputs(json, out);
    else
        mf_status_table(status, out);
    free(json);
}

bool mf_status_show(const char *endpoint, const mf_keys *keys, bool as_json, FILE *out,
                    mf_error *error)
{
    void *context = zmq_ctx_new();
    mf_caller caller;
    void *socket = mf_caller_connect(&caller, context, endpoint, keys, error);
    bool welcome = socket && mf_caller_await(&caller, seconds_to_answer, error);
    mf_error cause;
    mf_error_set(&cause, MF_LOST, "no answer within %g s", seconds_to_answer);
    mf_value *status =
        welcome && caller.was_admitted ? mf_status_ask(socket, seconds_to_answer, &cause) : NULL;
    bool ok = status != NULL;
    if (ok) {
        print_status(status, as_json, out);
    } else if (welcome) {
        mask_controls(cause.text);
        mf_error_set(error, MF_LOST, "the pool at %s: %s", endpoint, cause.text);
    }
    mf_value_free(status);
    mf_caller_close(&caller);
    if (socket)
        mf_socket_drop(socket);
    zmq_ctx_term(context);
    return ok;
}
