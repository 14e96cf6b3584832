#include "orchestrator/commands/pool_commands.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "orchestrator/pool/standing_pool.h"
#include "orchestrator/pool/status.h"
#include "protocol/base/text.h"
#include "protocol/flash/plugins.h"
#include "protocol/wire/gate.h"

static bool read_workers(const mf_arguments *arguments, mf_pool_layout *layout, mf_error *error)
{
    const char *workers = arguments->given[MF_OPTION_WORKERS];
    if (!mf_arguments_count(arguments, MF_OPTION_THREADS, MF_MOST_PROCESSES, &layout->threads,
                            error))
        return false;
    layout->threads = layout->threads ? layout->threads : 1;
    layout->workers = workers ? 0 : mf_default_workers(layout->threads);
    if (workers && strcmp(workers, "0") != 0 &&
        !mf_arguments_count(arguments, MF_OPTION_WORKERS, MF_MOST_PROCESSES, &layout->workers,
                            error))
        return mf_fail(error, MF_BAD_INPUT,
                       "--workers: expected a whole number from 0 to %d, not '%s'",
                       MF_MOST_PROCESSES, workers);
    for (size_t i = 0; layout->plugins[i]; i++)
        if (i == MF_MAX_PLUGINS)
            return mf_fail(error, MF_BAD_INPUT, "--plugin: at most %d", MF_MAX_PLUGINS);
    if (!layout->workers && (*layout->plugins || arguments->given[MF_OPTION_THREADS]))
        fputs("note: --plugin and --threads have no effect with --workers 0\n", stderr);
    return true;
}

static bool read_timeout(const char *text, char seconds[MF_NUMBER_SIZE], mf_error *error)
{
    double timeout = 0;
    if (!mf_parse_quantity(text, MF_TIME, &timeout, error) || !(timeout > 0) || !isfinite(timeout))
        return mf_fail(error, MF_BAD_INPUT, "--timeout: expected a time above 0, not '%s'", text);
    mf_number_text(timeout, seconds);
    return true;
}

bool mf_command_pool(const mf_arguments *arguments, mf_error *error)
{
    const char *timeout = arguments->given[MF_OPTION_TIMEOUT];
    char seconds[MF_NUMBER_SIZE];
    const char *words[2 + MF_KEY_WORDS + 1] = {timeout ? "--timeout" : NULL,
                                               timeout ? seconds : NULL};
    mf_keys keys = mf_keys_to_bind(mf_arguments_keys(arguments));
    mf_keys_words(&keys, timeout ? words + 2 : words);
    mf_keys_forget_defaults(); /* the pool's own workers connect without keys */
    mf_pool_layout layout = {.bind = arguments->given[MF_OPTION_BIND],
                             .broker_words = words,
                             .plugins = arguments->plugins};
    if (!layout.bind)
        return mf_fail(error, MF_BAD_INPUT, "mofette pool: missing --bind ENDPOINT");
    return mf_gate_is_equipped(&keys, layout.bind, error) &&
           read_workers(arguments, &layout, error) &&
           (!timeout || read_timeout(timeout, seconds, error)) && mf_standing_pool(&layout, error);
}

bool mf_command_status(const mf_arguments *arguments, mf_error *error)
{
    bool as_json = arguments->given[MF_OPTION_JSON] != NULL;
    mf_keys keys = mf_keys_to_connect(mf_arguments_keys(arguments));
    return mf_status_show(arguments->operands[0], &keys, as_json, stdout, error);
}
