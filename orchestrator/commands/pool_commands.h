/* The commands that run and inspect a standing pool. */
#ifndef MF_POOL_COMMANDS_H
#define MF_POOL_COMMANDS_H

#include "orchestrator/commands/arguments.h"

bool mf_command_pool(const mf_arguments *arguments, mf_error *error);
bool mf_command_status(const mf_arguments *arguments, mf_error *error);

#endif
