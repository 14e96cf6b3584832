#include "flowsolver/run/link.h"

#include "flowsolver/base/ranks.h"
#include "flowsolver/run/termination.h"

static const double seconds_per_look = 0.1;

static bool may_go_on(mf_error *error)
{
    return !mf_is_terminated(NULL) || mf_fail(error, MF_LOST, "mofette-flow was ended by SIGTERM");
}

static bool exchange(void *socket, mf_message *message, const char *expected, mf_error *error)
{
    if (!mf_message_send(socket, NULL, message, error))
        return false;
    mf_receipt receipt = MF_NOTHING;
    while (receipt == MF_NOTHING) {
        receipt = mf_message_receive(socket, NULL, message, seconds_per_look, error);
        if (receipt == MF_NOTHING && !may_go_on(error))
            return false;
    }
    if (receipt == MF_MALFORMED)
        return mf_fail(error, MF_LOST, "from the orchestrator: %s", error->text);
    return mf_message_is(message, expected) ||
           mf_fail(error, MF_LOST, "the orchestrator sent '%.40s' where '%s' was due",
                   mf_find_text(message->header, "type", ""), expected);
}

static bool share_answer(bool ok, mf_message *message, mf_error *error)
{
    if (!mf_ranks_agree(ok, error))
        return false;
    mf_ranks_broadcast_tree(&message->header, 0);
    return true;
}

bool mf_link_exchange(void *socket, mf_message *message, const char *expected, mf_error *error)
{
    return share_answer(!socket || exchange(socket, message, expected, error), message, error);
}

bool mf_link_ask(void *socket, mf_message *message, mf_decision *decision, mf_value **wells,
                 mf_error *error)
{
    bool ok = may_go_on(error) && (!socket || exchange(socket, message, "decision", error));
    ok = share_answer(ok, message, error) && mf_decision_read(message->header, decision, error);
    if (ok && wells)
        *wells = mf_take(message->header, "wells");
    mf_message_clear(message);
    return ok;
}

bool mf_link_report(void *socket, const mf_report *report, mf_decision *decision, mf_error *error)
{
    mf_message message = {0};
    mf_report_write(report, mf_message_start(&message, "report"));
    return mf_link_ask(socket, &message, decision, NULL, error);
}
