/* What the protocol promises, whatever the physics. */
#include <string.h>

#include "orchestrator/conform/suite.h"
#include "protocol/base/memory.h"
#include "protocol/flash/link.h"

enum { FEW = 8 }; /* states, where each takes requests of its own */

/* Flashes the sample, which holds the suite's first cells, expects the same bits, and frees it. */
static bool flash_again(const mf_suite *suite, mf_pool *pool, mf_sample *sample,
                        mf_finding *finding, const char *circumstance, mf_error *error)
{
    bool ok = mf_sample_flash(sample, pool, error);
    for (size_t cell = 0; ok && cell < sample->batch.count; cell++)
        mf_note_bits(finding, sample, cell, &suite->states, cell, circumstance);
    mf_sample_free(sample);
    return ok;
}

static bool is_same_description(const mf_fluid_info *first, const mf_fluid_info *second)
{
    const mf_fluid_info *both[] = {first, second};
    char hashes[2][MF_HASH_SIZE];
    for (int i = 0; i < 2; i++) {
        mf_value *tree = mf_fluid_info_write(both[i]);
        mf_fluid_hash(tree, hashes[i]);
        mf_value_free(tree);
    }
    return strcmp(hashes[0], hashes[1]) == 0;
}

/* The client has already checked the description's form. */
bool mf_check_description(mf_suite *suite, mf_error *error)
{
    mf_finding finding = {.name = "description", .judged = 1};
    const mf_fluid_info *fluid = suite->states.fluid;
    mf_note(&finding, !(fluid->p_range[0] >= 0 && fluid->p_range[0] < fluid->p_range[1]), NULL, 0,
            "p_range is empty or negative");
    mf_note(&finding, !(fluid->T_range[0] >= 0 && fluid->T_range[0] < fluid->T_range[1]), NULL, 0,
            "T_range is empty or negative");
    mf_pool *again = mf_pool_open(suite->context, &suite->pool_options,
                                  mf_pool_fluid_settings(suite->pool), error);
    bool ok = again || error->status == MF_BAD_INPUT;
    if (!again) {
        mf_note(&finding, 1, NULL, 0, "its settings in force are refused: %.*s",
                (int)strcspn(error->text, "\n"), error->text);
    } else if (!is_same_description(fluid, mf_pool_fluid(again))) {
        mf_note(&finding, 1, NULL, 0, "its settings in force describe another fluid");
    } else {
        mf_sample sample = mf_sample_states(&suite->states, FEW);
        ok = flash_again(suite, again, &sample, &finding, "with the settings in force", error);
    }
    mf_pool_close(again);
    if (ok)
        mf_suite_report(suite, &finding);
    return ok;
}

typedef enum { WRONG_HASH, WRONG_COUNT, WRONG_WANT, WRONG_TOLERANCE, WRONGS } wrong;

static void write_wrong_request(const mf_suite *suite, mf_message *message, wrong kind)
{
    mf_flash_request request = {.count = 1,
                                .options = suite->states.options,
                                .given = MF_WANT(MF_STATE),
                                .wanted = MF_WANT(MF_OUTCOME)};
    mf_batch inputs;
    mf_request_write(message, suite->states.fluid, &request, &inputs);
    for (int row = 0; row < mf_rows(&suite->states, MF_STATE); row++)
        inputs.array[MF_STATE][row] = *mf_entry(&suite->states, MF_STATE, row, 0);
    char *hash = mf_find(message->header, "hash")->text;
    if (kind == WRONG_HASH)
        hash[0] = hash[0] == '0' ? '1' : '0';
    else if (kind == WRONG_COUNT)
        mf_put(message->header, "count", mf_value_integer(2));
    else if (kind == WRONG_WANT)
        mf_push(mf_find(message->header, "want"), mf_value_text("no such array"));
    else
        mf_put(message->header, "tolerance", mf_value_text("tight"));
}

bool mf_check_refusals(mf_suite *suite, mf_error *error)
{
    static const char *const what[WRONGS] = {"a hash that is not the fluid's", "a short frame",
                                             "an unknown array", "a tolerance that is text"};
    mf_finding finding = {.name = "refusals", .judged = WRONGS};
    mf_link *link = mf_alloc(1, sizeof *link);
    bool ok = mf_link_open(link, suite->context, &suite->pool_options, suite->fluid, error);
    for (wrong kind = 0; ok && kind < WRONGS; kind++) {
        mf_flight *flight = mf_link_start(link, "flash");
        write_wrong_request(suite, &flight->message, kind);
        mf_message reply = {0};
        mf_link_send(link, flight);
        ok = mf_link_await(link, "answer", &reply, error) || error->status != MF_LOST;
        mf_note(&finding, strcmp(mf_find_text(reply.header, "reason", ""), "bad_request") != 0,
                NULL, 0, "%s is not refused as bad_request", what[kind]);
        mf_message_clear(&reply);
    }
    mf_link_close(link);
    free(link);
    if (ok)
        mf_suite_report(suite, &finding);
    return ok;
}

/* Requests no array, each alone and all but each; and sends the optional inputs with values that
 * must have no effect. */
bool mf_check_arrays(mf_suite *suite, mf_error *error)
{
    mf_finding finding = {.name = "arrays"};
    bool ok = true;
    for (mf_array array = MF_OUTCOME; array < MF_ARRAYS; array++)
        for (int alone = 0; ok && alone < 2; alone++) {
            mf_sample sample = mf_sample_states(&suite->states, FEW);
            sample.wanted = alone ? MF_WANT(array) : MF_RESULT_ARRAYS & ~MF_WANT(array);
            sample.holds = sample.starts = array == MF_OUTCOME && !alone;
            char circumstance[MF_NAME_SIZE];
            snprintf(circumstance, sizeof circumstance, "when %s '%s' is wanted",
                     alone ? "only" : "all but", mf_array_names[array]);
            ok = flash_again(
                suite, suite->pool, &sample, &finding,
                sample.holds ? "with a T_held of 0 and a Y_start of NaN" : circumstance, error);
        }
    if (ok)
        mf_suite_report(suite, &finding);
    return ok;
}

/* Backwards, with ph and pT flashes taking turns. */
static bool flash_mixed(const mf_suite *suite, mf_finding *finding, mf_error *error)
{
    size_t count = suite->states.batch.count;
    const mf_sample *sources[] = {&suite->states, &suite->held};
    mf_sample mixed = mf_sample_new(suite->states.fluid, 2 * count);
    mixed.holds = true;
    for (size_t cell = 0; cell < 2 * count; cell++) {
        size_t origin = count - 1 - cell / 2;
        mf_copy_state(&mixed, cell, sources[cell % 2], origin);
        *mf_entry(&mixed, MF_HOLD, 0, cell) = *mf_entry(sources[cell % 2], MF_HOLD, 0, origin);
    }
    bool ok = mf_sample_flash(&mixed, suite->pool, error);
    for (size_t cell = 0; ok && cell < 2 * count; cell++)
        mf_note_bits(finding, &mixed, cell, sources[cell % 2], count - 1 - cell / 2,
                     "in another order");
    mf_sample_free(&mixed);
    return ok;
}

bool mf_check_independence(mf_suite *suite, mf_error *error)
{
    mf_finding finding = {.name = "independence"};
    bool ok = flash_mixed(suite, &finding, error);
    mf_sample lone = mf_sample_new(suite->states.fluid, 1);
    for (size_t cell = 0; ok && cell < FEW && cell < suite->states.batch.count; cell++) {
        mf_copy_state(&lone, 0, &suite->states, cell);
        ok = mf_sample_flash(&lone, suite->pool, error);
        mf_note_bits(&finding, &lone, 0, &suite->states, cell, "in a batch of its own");
    }
    mf_sample_free(&lone);
    if (ok)
        mf_suite_report(suite, &finding);
    return ok;
}
