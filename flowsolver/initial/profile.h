/* A number of a case that may vary from place to place. SI and molar units. */
#ifndef MF_PROFILE_H
#define MF_PROFILE_H

#include "flowsolver/grid/grid.h"
#include "protocol/settings/settings.h"

typedef enum {
    MF_PROFILE_ABSENT,
    MF_PROFILE_CONSTANT,
    MF_PROFILE_GRADIENT,
    MF_PROFILE_POINTS,
    MF_PROFILE_BY_CELL,
    MF_PROFILE_HYDROSTATIC /* has its value only at the datum: column.h finds the rest */
} mf_profile_kind;

typedef struct {
    mf_profile_kind kind;
    mf_value *node;
    double value, datum, gradient; /* the gradient is with depth */
    int axis;
    size_t n_points;
    double *places, *values; /* of each point, or `values` of each cell; owned */
    bool per_mass;           /* an enthalpy in J/kg */
} mf_profile;

/* `node` may be NULL, and so may `grid` if the case is invalid. `column` is a table's default
 * one. */
mf_profile mf_profile_read(mf_value *node, mf_quantity quantity, const char *column,
                           const mf_grid *grid);
void mf_profile_free(mf_profile *profile);

/* At a point that is in `cell`, or that stands for it. */
double mf_profile_at(const mf_profile *profile, const mf_grid *grid, mf_index cell,
                     const double point[3]);

/* The last of `count` ascending places that is at most `place`, or else the first. */
size_t mf_place_below(const double *places, size_t count, double place);

/* The lowest and highest elevations of the grid, by mf_grid_bounds. */
void mf_elevation_range(const mf_grid *grid, double range[2]);

#endif
