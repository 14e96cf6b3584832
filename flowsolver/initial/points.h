/* Points whose state is being computed: centroids, faces' centres, and auxiliary points of a
 * hydrostatic column. */
#ifndef MF_POINTS_H
#define MF_POINTS_H

#include "flowsolver/initial/state_spec.h"

typedef enum {
    MF_POINT_OK,
    MF_POINT_BAD_COMPOSITION,
    MF_POINT_BAD_SATURATION,
    MF_POINT_BAD_T,
    MF_POINT_BAD_P,
    MF_POINT_NO_FLASH,
    MF_POINT_NO_BOILING,
    MF_POINT_NO_TIE_LINE,
    MF_POINT_NOT_CONVERGED /* its hydrostatic pressure does not converge */
} mf_point_failure;

typedef struct {
    mf_state_spec spec;
    double at[3];
    double p, T, h; /* those that `kind` names are given; a flash finds the others */
    double density; /* kg/m3, weighted by the phases' mobilities; known after a flash */
    mf_index cell;  /* whose rock, and whose row of a table, it takes */
    mf_spec_kind kind;
    mf_point_failure failure;
    unsigned char phases; /* a bit for each that the flash found */
    bool wants_flash;
} mf_state_point;

typedef struct {
    const mf_model *model;
    size_t count, capacity, row_capacity;
    mf_state_point *point;
    double *rows; /* read them through the functions below */
} mf_state_points;

/* The overall mole fractions. */
static inline double *mf_point_z(const mf_state_points *points, size_t k)
{
    const mf_fluid_info *fluid = points->model->fluid;
    return points->rows + k * (size_t)(2 * fluid->n_components + fluid->n_phases);
}

/* The mole fractions as given, and then the saturations, with -1 for those that were not. */
static inline double *mf_point_given(const mf_state_points *points, size_t k)
{
    return mf_point_z(points, k) + points->model->fluid->n_components;
}

/* Adds a point, with the values of a complete specification, and returns its index. It wants a
 * flash unless p and T are given. */
size_t mf_points_add(mf_state_points *points, mf_state_spec spec, mf_index cell,
                     const double at[3]);
/* Evaluates the profiles again, after a change of the point's position or specification. */
void mf_point_evaluate(mf_state_points *points, size_t k);
void mf_points_free(mf_state_points *points);

/* Sets the point's failure from its given numbers alone, without a flash. */
void mf_point_check(mf_state_points *points, size_t k);
/* Whether the point has no failure. If it has, this reports it on the key that is at fault. */
bool mf_point_is_valid(const mf_state_points *points, size_t k);
/* The same for a pressure or a temperature that `profile` has at a point. */
bool mf_check_fluid_range(const mf_profile *profile, double value, mf_quantity quantity,
                          const mf_model *model, const double point[3]);

/* T is 0 where the state is specified by h. */
mf_fluid_state mf_point_state(const mf_state_points *points, size_t k);

#endif
