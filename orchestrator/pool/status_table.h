#ifndef MF_STATUS_TABLE_H
#define MF_STATUS_TABLE_H

#include <stdio.h>

#include "protocol/settings/value.h"

/* Lays out an answer of mf_status_ask. A number that it lacks shows as 0. */
void mf_status_table(const mf_value *status, FILE *out);

#endif
