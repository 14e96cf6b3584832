/* mofette keygen [NAME] */
#ifndef MF_KEYGEN_H
#define MF_KEYGEN_H

#include "orchestrator/commands/arguments.h"

bool mf_command_keygen(const mf_arguments *arguments, mf_error *error);

#endif
