/* Finds the state that has given saturations, by a sequence of flashes. A search requests one flash
 * at a time, so that many searches can share each round trip to the pool. */
#ifndef MF_SEARCH_H
#define MF_SEARCH_H

#include "flowsolver/initial/points.h"

typedef struct {
    mf_spec_kind kind;
    double T_wanted;
    const double *s_wanted; /* of each phase; below 0 where it is free */

    double p, T, h, *z; /* the flash to make, which holds T unless that is 0; later the result */
    double *properties; /* its result, as the rows of MF_VALUE */
    bool done;
    mf_point_failure failure;

    int rounds;
    double bracket[2];   /* of T, or of p if T is wanted: the liquid side, and the vapour side */
    double h_bracket[2]; /* NaN until a flash has fallen on that side */
} mf_search;

/* Sets the first flash. The kind, what is wanted, z and what is known of p and h must be set. */
void mf_search_start(mf_search *search, const mf_fluid_info *fluid);
/* After a flash, whose h and properties the caller has stored: ends the search or sets the next. */
void mf_search_advance(mf_search *search, const mf_fluid_info *fluid, bool succeeded);

double mf_search_property(const mf_search *search, const mf_fluid_info *fluid, int phase,
                          int property);

#endif
