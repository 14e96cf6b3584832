/* The command line. A new option is a name here and a line in the table of arguments.c. */
#ifndef MF_ARGUMENTS_H
#define MF_ARGUMENTS_H

#include <stdio.h>

#include "protocol/base/error.h"
#include "protocol/settings/units.h"
#include "protocol/wire/keys.h"

typedef enum {
    MF_OPTION_SPEC,
    MF_OPTION_OUT,
    MF_OPTION_OVERWRITE,
    MF_OPTION_RESUME,
    MF_OPTION_SET,
    MF_OPTION_BIND,
    MF_OPTION_JOBS,
    MF_OPTION_WORKERS,
    MF_OPTION_THREADS,
    MF_OPTION_PLUGIN,
    MF_OPTION_TIMEOUT,
    MF_OPTION_JSON,
    MF_OPTION_RANKS,
    MF_OPTION_POOL,
    MF_OPTION_KEY,
    MF_OPTION_POOL_KEY,
    MF_OPTION_ALLOW,
    MF_OPTION_INSECURE,
    MF_OPTION_TIME,
    MF_OPTION_FIELD,
    MF_OPTION_LINE,
    MF_OPTION_PRESSURE,
    MF_OPTION_TEMPERATURE,
    MF_OPTION_STATES,
    MF_OPTION_SEED,
    MF_OPTION_ACCURACY,
    MF_OPTION_VERBOSE,
    MF_OPTION_HELP,
    MF_OPTIONS
} mf_option;

typedef struct {
    const char *name, *value, *purpose; /* a switch has no value */
} mf_option_text;

extern const mf_option_text mf_options[MF_OPTIONS];

#define MF_TAKES(option) (1U << MF_OPTION_##option)
/* For the commands that connect to a pool, and the one that binds. */
#define MF_TAKES_KEYS (MF_TAKES(KEY) | MF_TAKES(POOL_KEY) | MF_TAKES(INSECURE))
#define MF_TAKES_POOL_KEYS (MF_TAKES(KEY) | MF_TAKES(ALLOW) | MF_TAKES(INSECURE))

enum { MF_MAX_OPERANDS = 2, MF_MAX_USES = 3, MF_MOST_PROCESSES = 1024 };

/* Points into argv. */
typedef struct {
    const char *operands[MF_MAX_OPERANDS];
    const char *given[MF_OPTIONS]; /* the last value, "" for a switch, or NULL */
    const char **overrides;        /* every --set, NULL-terminated; the caller frees the list */
    const char **plugins;          /* every --plugin, in the same form */
} mf_arguments;

typedef struct {
    const char *name;
    const char *operands[MF_MAX_OPERANDS]; /* in brackets if optional */
    unsigned options;                      /* MF_TAKES(...) | ... */
    bool names_an_example;                 /* its first operand is an example's name */
    const char *purpose;
    const char *uses[MF_MAX_USES]; /* examples of what may follow its name */
    bool (*execute)(const mf_arguments *arguments, mf_error *error);
} mf_command;

bool mf_command_takes(const mf_command *command, int option);
/* `words` follow the command's name, and end with NULL. With --help, operands may be missing. */
bool mf_arguments_parse(const mf_command *command, char *const *words, mf_arguments *arguments,
                        mf_error *error);
/* A whole number from 1 to `most`; 0 if the option was not given. */
bool mf_arguments_count(const mf_arguments *arguments, mf_option option, int most, int *count,
                        mf_error *error);
/* LOW:HIGH, positive and with units if need be. Leaves `range` alone if it was not given. */
bool mf_arguments_range(const mf_arguments *arguments, mf_option option, mf_quantity quantity,
                        double range[2], mf_error *error);
/* The key options as given. mf_keys_to_connect and mf_keys_to_bind add the defaults. */
mf_keys mf_arguments_keys(const mf_arguments *arguments);

#endif
