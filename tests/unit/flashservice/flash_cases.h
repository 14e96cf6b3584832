/* A fluid opened on the persistent backend, and batches that own all of their arrays. */
#ifndef MF_FLASH_CASES_H
#define MF_FLASH_CASES_H

#include <stdint.h>

#include "flashservice/backends/persistent/persistent.h"
#include "flashservice/cubic/mixture.h"

typedef struct {
    void *model;
    mf_fluid_info info;
    mf_mixture mixture;
    mf_flash_options options;
} test_fluid;

#define THREE "three phases of " /* may stand before the names of components */

/* A fluid's settings, from the names of built-in components with spaces between them.
 * "brine" is H2O with salt, under Soreide and Whitson's model. */
mf_value *fluid_settings(const char *names);
/* With LBC viscosity, and a tolerance of 1e-11. */
test_fluid *fluid_open(const char *names);
void fluid_close(test_fluid *fluid);

/* Its cells start cold and hold no T. */
mf_batch batch_new(const test_fluid *fluid, size_t count);
mf_batch batch_copy(const test_fluid *fluid, const mf_batch *batch);
void batch_free(mf_batch *batch);
void batch_solve(const test_fluid *fluid, const mf_batch *batch);
/* Turns a solved batch into the ph problems of its results. */
void batch_release_temperature(const mf_batch *batch);
/* Each cell starts from the result of the cell `shift` places on. */
void batch_start_from(const test_fluid *fluid, const mf_batch *batch, const mf_batch *solved,
                      size_t shift);

static inline double *entry(const mf_batch *batch, mf_array array, size_t row, size_t cell)
{
    return batch->array[array] + row * batch->count + cell;
}

double phase_value(const test_fluid *fluid, const mf_batch *batch, int phase, int property,
                   size_t cell);

/* States drawn evenly in ln p, in T and in the ln of each component's weight. */
typedef struct {
    const char *components;
    double p[2], T[2];
    double weight[6][2];
} region;

/* NULL-terminated by `components`. In each, no more phases are stable than the fluid has. */
extern const region regions[];

/* pT problems. */
mf_batch batch_in_region(const test_fluid *fluid, const region *where, size_t count, uint64_t seed);

#endif
