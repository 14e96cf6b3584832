#include "orchestrator/policy/script.h"

#include <string.h>

#include "protocol/base/clock.h"
#include "protocol/settings/settings.h"
#include "protocol/wire/message.h"

static const double seconds_per_look = 0.1;

static bool await_answer(const mf_script *script, mf_message *answer, mf_error *error)
{
    mf_supervisor *supervisor = script->supervisor;
    double deadline = mf_now() + script->policy->timeout;
    for (;;) {
        mf_supervisor_wait(supervisor, script->socket, fmin(deadline - mf_now(), seconds_per_look));
        mf_receipt receipt = mf_message_receive(script->socket, NULL, answer, 0, error);
        if (receipt == MF_RECEIVED)
            return true;
        if (receipt == MF_MALFORMED)
            return mf_fail(error, MF_LOST, "the policy script sent %s", error->text);
        if (supervisor->signal)
            return mf_supervisor_interruption(supervisor, error);
        if (!mf_supervisor_check(supervisor, error))
            return false;
        if (mf_now() >= deadline)
            return mf_fail(error, MF_LOST,
                           "the policy script at %s timed out: no answer within %g s "
                           "(equilibration.timeout)",
                           script->policy->endpoint, script->policy->timeout);
    }
}

/* Keeps the end of a long traceback, which names the cause. */
static bool relay_failure(const mf_value *header, mf_error *error)
{
    const char *text = mf_find_text(header, "text", "the policy script failed");
    size_t length = strlen(text), room = sizeof error->text - 1;
    const char *next_line = length > room ? strchr(text + length - room, '\n') : NULL;
    return mf_fail(error, MF_FAILED, "%s", next_line && next_line[1] ? next_line + 1 : text);
}

static bool take_answer(const mf_message *answer, mf_decision *decision, mf_value **wells,
                        mf_error *error)
{
    mf_value *header = answer->header;
    if (mf_message_is(answer, "error"))
        return relay_failure(header, error);
    if (!mf_message_is(answer, "decision"))
        return mf_fail(error, MF_LOST, "the policy script sent '%.40s' instead of 'decision'",
                       mf_find_text(header, "type", ""));
    mf_get(header, "v");
    mf_get(header, "type");
    if (mf_get(header, "wells") && !wells)
        return mf_fail(error, MF_FAILED,
                       "the policy script may change wells only after an accepted step");
    if (!mf_decision_amend(decision, header, error))
        return mf_fail(error, MF_FAILED, "the policy script's decision: %s", error->text);
    if (wells)
        *wells = mf_take(header, "wells");
    return true;
}

bool mf_script_ask(const mf_script *script, const mf_value *question, mf_decision *decision,
                   mf_value **wells, mf_error *error)
{
    mf_message message = {.header = mf_value_copy(question)};
    if (mf_message_is(&message, "report"))
        mf_decision_write(decision, mf_put(message.header, "default", mf_value_new(MF_MAP)));
    bool ok = mf_message_send(script->socket, NULL, &message, error) &&
              await_answer(script, &message, error) &&
              take_answer(&message, decision, wells, error);
    mf_message_clear(&message);
    return ok;
}
