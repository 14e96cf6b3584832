/* The commands of `mofette`. A new one is a function and a line in the table of commands.c. */
#ifndef MF_COMMANDS_H
#define MF_COMMANDS_H

#include "orchestrator/commands/arguments.h"

/* The last entry has no name. --help, the man page and the completion are made from this table. */
extern const mf_command mf_commands[];

/* `words` follow the program's name, and end with NULL. */
bool mf_execute(char *const *words, mf_error *error);

#endif
