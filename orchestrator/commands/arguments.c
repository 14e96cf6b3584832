#include "orchestrator/commands/arguments.h"

#include <math.h>
#include <string.h>

#include "protocol/base/memory.h"
#include "protocol/base/text.h"

const mf_option_text mf_options[MF_OPTIONS] = {
    [MF_OPTION_SPEC] = {"--spec", "pT|ph", "what the rows give beside p and z (required)"},
    [MF_OPTION_OUT] = {"--out", "DIR", "where the results go (default: results/<file's name>)"},
    [MF_OPTION_OVERWRITE] = {"--overwrite", NULL, "replace an earlier run's results there"},
    [MF_OPTION_RESUME] = {"--resume", NULL, "go on from the last checkpoint there"},
    [MF_OPTION_SET] = {"--set", "KEY=VALUE", "change a setting: a dotted path and a YAML value"},
    [MF_OPTION_BIND] = {"--bind", "ENDPOINT", "ipc://PATH or tcp://ADDRESS:PORT (required)"},
    [MF_OPTION_JOBS] = {"--jobs", "N", "members to run at once (default: the cores)"},
    [MF_OPTION_WORKERS] = {"--workers", "N", "flash workers (default: enough to fill the cores)"},
    [MF_OPTION_THREADS] = {"--threads", "N", "threads of each worker (default: 1)"},
    [MF_OPTION_PLUGIN] = {"--plugin", "PATH", "a shared library for the workers to offer"},
    [MF_OPTION_TIMEOUT] = {"--timeout", "S", "seconds of silence after which a worker is lost"},
    [MF_OPTION_JSON] = {"--json", NULL, "print JSON in place of the table"},
    [MF_OPTION_RANKS] = {"--ranks", "N", "MPI ranks of the flow solver (default: 1)"},
    [MF_OPTION_POOL] = {"--pool", "ENDPOINT", "use a standing pool, and start no workers"},
    [MF_OPTION_KEY] = {"--key", "FILE", "your secret key (default: $MOFETTE_KEY)"},
    [MF_OPTION_POOL_KEY] = {"--pool-key", "FILE", "the pool's .pub (default: $MOFETTE_POOL_KEY)"},
    [MF_OPTION_ALLOW] = {"--allow", "PATH", "the public keys to admit: a file or a folder"},
    [MF_OPTION_INSECURE] = {"--insecure", NULL, "do without keys, even beyond the loopback"},
    [MF_OPTION_TIME] = {"--time", "T", "seconds, or with a unit as in '30 d' (default: the last)"},
    [MF_OPTION_FIELD] = {"--field", "A,B", "draw only these fields, and no histories"},
    [MF_OPTION_LINE] = {"--line", "X,Y:X,Y", "of the profiles, in m (default: through the wells)"},
    [MF_OPTION_PRESSURE] = {"--pressure", "A:B", "range of the states (default: 1 bar:30 MPa)"},
    [MF_OPTION_TEMPERATURE] = {"--temperature", "A:B", "range of the states (default: 310:640)"},
    [MF_OPTION_STATES] = {"--states", "N", "how many states to draw (default: 200)"},
    [MF_OPTION_SEED] = {"--seed", "N", "which states to draw (default: 1)"},
    [MF_OPTION_ACCURACY] = {"--accuracy", "E", "of balances and round trips (default: 1e-6)"},
    [MF_OPTION_VERBOSE] = {"--verbose", NULL, "print a line for each Newton iteration"},
    [MF_OPTION_HELP] = {"--help", NULL, "print this text"}};

bool mf_command_takes(const mf_command *command, int option)
{
    return option == MF_OPTION_HELP || (command->options >> option & 1U);
}

static bool misuse(const mf_command *command, const char *what, const char *word, mf_error *error)
{
    return mf_fail(error, MF_BAD_INPUT, "mofette %s: %s %s; see 'mofette %s --help'", command->name,
                   what, word, command->name);
}

static int find_option(const mf_command *command, const char *word)
{
    size_t length = strcspn(word, "=");
    for (int i = 0; i < MF_OPTIONS; i++)
        if (mf_command_takes(command, i) && strlen(mf_options[i].name) == length &&
            strncmp(mf_options[i].name, word, length) == 0)
            return i;
    return strcmp(word, "-h") == 0 ? MF_OPTION_HELP : -1;
}

/* Leaves `*words` at the last word that it used. */
static bool read_option(const mf_command *command, char *const **words, mf_arguments *arguments,
                        mf_error *error)
{
    const char *word = **words, *equals = strchr(word, '='), *value = "";
    int option = find_option(command, word);
    if (option < 0)
        return misuse(command, "unknown option", word, error);
    if (!mf_options[option].value && equals)
        return misuse(command, "no value goes with", mf_options[option].name, error);
    if (mf_options[option].value) {
        value = equals ? equals + 1 : *++*words;
        if (!value || !*value || (!equals && strncmp(value, "--", 2) == 0))
            return misuse(command, "a value must follow", mf_options[option].name, error);
    }
    arguments->given[option] = value;
    if (option == MF_OPTION_SET || option == MF_OPTION_PLUGIN) {
        const char **end = option == MF_OPTION_SET ? arguments->overrides : arguments->plugins;
        while (*end)
            end++;
        *end = value;
    }
    return true;
}

bool mf_arguments_parse(const mf_command *command, char *const *words, mf_arguments *arguments,
                        mf_error *error)
{
    size_t n_words = 0, n_operands = 0;
    while (words[n_words])
        n_words++;
    *arguments = (mf_arguments){.overrides = mf_alloc(n_words + 1, sizeof(char *)),
                                .plugins = mf_alloc(n_words + 1, sizeof(char *))};
    for (bool options_ended = false; *words; words++) {
        const char *word = *words;
        if (!options_ended && strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (!options_ended && word[0] == '-' && word[1]) {
            if (!read_option(command, &words, arguments, error))
                return false;
        } else if (n_operands < MF_MAX_OPERANDS && command->operands[n_operands]) {
            arguments->operands[n_operands++] = word;
        } else {
            return misuse(command, "unexpected argument", word, error);
        }
    }
    if (arguments->given[MF_OPTION_HELP] || n_operands == MF_MAX_OPERANDS ||
        !command->operands[n_operands] || *command->operands[n_operands] == '[')
        return true;
    return misuse(command, "missing", command->operands[n_operands], error);
}

bool mf_arguments_count(const mf_arguments *arguments, mf_option option, int most, int *count,
                        mf_error *error)
{
    const char *text = arguments->given[option];
    char *end = NULL;
    long number = text ? strtol(text, &end, 10) : 0;
    if (text && (*end || number < 1 || number > most))
        return mf_fail(error, MF_BAD_INPUT, "%s: expected a whole number from 1 to %d, not '%s'",
                       mf_options[option].name, most, text);
    *count = (int)number;
    return true;
}

bool mf_arguments_range(const mf_arguments *arguments, mf_option option, mf_quantity quantity,
                        double range[2], mf_error *error)
{
    const char *text = arguments->given[option], *colon = text ? strchr(text, ':') : NULL;
    if (!text)
        return true;
    mf_error cause = {.status = MF_BAD_INPUT, .text = "expected LOW:HIGH, with 0 < LOW <= HIGH"};
    char *low = mf_format("%.*s", (int)strcspn(text, ":"), text);
    bool ok = colon && mf_parse_quantity(low, quantity, &range[0], &cause) &&
              mf_parse_quantity(colon + 1, quantity, &range[1], &cause) && range[0] > 0 &&
              range[0] <= range[1] && isfinite(range[1]);
    free(low);
    return ok || mf_fail(error, MF_BAD_INPUT, "%s: %s", mf_options[option].name, cause.text);
}

mf_keys mf_arguments_keys(const mf_arguments *arguments)
{
    return (mf_keys){.key = arguments->given[MF_OPTION_KEY],
                     .pool_key = arguments->given[MF_OPTION_POOL_KEY],
                     .allow = arguments->given[MF_OPTION_ALLOW],
                     .insecure = arguments->given[MF_OPTION_INSECURE] != NULL};
}
