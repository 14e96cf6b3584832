/* What the backend hands to its kernels. */
#ifndef MF_MICHELSEN_MODEL_H
#define MF_MICHELSEN_MODEL_H

#include "flashservice/cubic/mixture.h"
#include "protocol/flash/batch.h"

typedef struct {
    mf_mixture mixture;
    mf_fluid_info info;
} mf_michelsen_model;

/* Flashes one cell of the batch. */
typedef void mf_michelsen_kernel(const mf_michelsen_model *model, const mf_flash_options *options,
                                 const mf_batch *batch, size_t index);

/* The rows of Y = (T, y_gas, ln K_1 .. ln K_nC, regime), and of the equations that go with them. */
enum { MF_AT_T, MF_AT_Y, MF_AT_LN_K };

typedef enum { MF_ONE_PHASE, MF_LIQUID_AND_VAPOUR, MF_TWO_LIQUIDS } mf_regime;

#define MF_LN_K_LIMIT 300.0 /* so that K squared is finite */

#endif
