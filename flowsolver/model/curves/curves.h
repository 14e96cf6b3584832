/* Relative permeability and capillary pressure, for each type of rock. */
#ifndef MF_CURVES_H
#define MF_CURVES_H

#include "flowsolver/grid/grid.h"
#include "flowsolver/model/curves/curve.h"
#include "protocol/flash/fluid_info.h"

typedef struct {
    mf_curve relative_permeability[MF_MAX_PHASES]; /* each of its own phase's saturation */
    mf_curve capillary_pressure;                   /* Pa, of the wetting phase's saturation */
    double critical_saturation[MF_MAX_PHASES];     /* up to which each phase cannot flow */
    int wetting;                                   /* that phase */
    double entry_pressure;                         /* Pa: p_c where that phase fills the pores */
} mf_rock_curves;

typedef struct {
    mf_rock_curves *types;
    int *type;      /* of each cell; NULL if there is only one */
    bool capillary; /* some cell has a capillary pressure */
    /* What the case and then each entry of its `rock` give. These own the tables. */
    mf_rock_curves *given;
    size_t n_given;
} mf_curves;

/* Reads the keys at the root of a case and in the entries of its `rock`. Without a grid it only
 * checks them. */
void mf_curves_read(mf_curves *curves, mf_value *root, const mf_grid *grid,
                    const mf_fluid_info *fluid);
void mf_curves_free(mf_curves *curves);

static inline const mf_rock_curves *mf_curves_of(const mf_curves *curves, mf_index cell)
{
    return &curves->types[curves->type ? curves->type[cell] : 0];
}

/* Returns k_r at the saturation `s` of that phase, and gives dk_r/ds. */
static inline double mf_relative_permeability_at(const mf_rock_curves *rock, int phase, double s,
                                                 double *derivative)
{
    return mf_curve_at(&rock->relative_permeability[phase], s, derivative);
}

/* Returns p_c [Pa], and gives dp_c/ds. It is finite and continuous, and 0 for a rock that has none.
 * At s = 1 it is the entry pressure, which need not be 0. */
static inline double mf_capillary_pressure_at(const mf_rock_curves *rock, double s_wetting,
                                              double *derivative)
{
    return mf_curve_at(&rock->capillary_pressure, s_wetting, derivative);
}

#endif
