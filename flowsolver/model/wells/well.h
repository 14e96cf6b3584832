/* Wells and heat sources, as a case describes them. */
#ifndef MF_WELL_H
#define MF_WELL_H

#include "flowsolver/grid/grid.h"
#include "flowsolver/model/fluid_state.h"

typedef struct {
    mf_index cell;
    double elevation; /* m, of the cell's centroid */
    double index;     /* m3: the well index */
} mf_perforation;

/* The well flows at the lower of its rate and the rate that its bottom-hole pressure gives, so it
 * makes no difference which of them the case calls the target and which the limit. */
typedef struct {
    bool injects, shut, by_mass;
    double rate;          /* mol/s or kg/s, not negative; infinite if there is none */
    double pressure;      /* Pa, bottom-hole, at the reference elevation; 0 if there is none */
    mf_fluid_state fluid; /* what is injected; its pressure is replaced by the well's */
} mf_control;

enum { MF_SET_RATE = 1, MF_SET_PRESSURE = 2, MF_SET_SHUT = 4 };

typedef struct {
    char name[MF_NAME_SIZE];
    mf_perforation *perforations; /* from the top down, each in a cell of its own */
    size_t n_perforations;
    double (*points)[3];        /* m, owned: the case's `at` or `path`, for pictures */
    size_t n_points;            /* 0 for a well that is given by `where` */
    double reference_elevation; /* m */
    mf_index injection_state;   /* in the middle perforation; -1 if it never injects */

    /* Period k begins at starts[k] [s], the first at 0. */
    double *starts;
    mf_control *controls;
    size_t n_periods, period;

    mf_control control;     /* in force */
    unsigned set_by_policy; /* MF_SET_ flags: the parts of `control` that a policy overrides */
} mf_well;

static inline const mf_perforation *mf_middle_perforation(const mf_well *well)
{
    return &well->perforations[well->n_perforations / 2];
}

/* Its power is shared among its cells by their volumes. */
typedef struct {
    mf_index *cells, n_cells;
    double volume;           /* m3, of them all */
    double *starts, *powers; /* s and W, of each period */
    size_t n_periods, period;
} mf_heat_source;

#endif
