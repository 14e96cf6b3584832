/* Flashes a CSV table of states on a pool, and writes a table of equilibria. */
#ifndef MF_FLASH_TABLE_H
#define MF_FLASH_TABLE_H

#include <stdio.h>

#include "orchestrator/processes/programs.h"

typedef struct {
    const char *fluid_path, *states_path;
    const char *const *overrides; /* NULL-terminated */
    bool holds_T;                 /* pT, not ph */
    mf_pool_plan pool;
} mf_flash_table_options;

/* If some rows cannot be solved, all are still written, and the error is MF_FAILED. */
bool mf_flash_table(const mf_flash_table_options *options, FILE *out, mf_error *error);

#endif
