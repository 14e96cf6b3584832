/* Aitken's dynamic relaxation (Irons and Tuck, 1969). With the updates d_0 and d_1 of two
 * iterations, of which the first was multiplied by w_0, the secant through them gives
 *
 *     w_1 = w_0 d_0 . (d_0 - d_1) / |d_0 - d_1|^2.
 *
 * That is 1/2 in a cycle of two iterates, as across a phase boundary or a change of the upwind
 * direction. All cells share it, since their pressures and flows hang together. */
#include "flowsolver/solver/newton/relaxation.h"

#include <math.h>

#include "flowsolver/base/ranks.h"
#include "protocol/base/memory.h"

/* These changes count as much as one of 1 in a mole fraction: p as a share of itself, h in J/mol.
 */
static const double unit_p = 10, unit_h = 3e4;
/* An update is damped if its cosine with the last is below this, and it has this share of its size.
 */
static const double turning_cosine = -0.3, least_size = 0.3;
static const double least_factor = 0.2;

void mf_relaxation_init(mf_relaxation *relaxation, const mf_state *state)
{
    *relaxation = (mf_relaxation){mf_alloc((size_t)state->n_cells * state->n_x, sizeof(double)), 1};
}

void mf_relaxation_free(mf_relaxation *relaxation)
{
    free(relaxation->last);
}

enum { OLD_OLD, OLD_NEW, NEW_NEW, PRODUCTS };

static void compare_and_note(double *last, const double *dX, const mf_state *state,
                             mf_index n_owned, double products[PRODUCTS])
{
    for (mf_index cell = 0; cell < n_owned; cell++)
        for (int j = 0; j < state->n_x; j++, last++, dX++) {
            double unit = j == MF_X_H ? unit_h : 1;
            double scaled = *dX / (j == MF_X_P ? unit_p * mf_X(state, cell)[MF_X_P] : unit);
            products[OLD_OLD] += *last * *last;
            products[OLD_NEW] += *last * scaled;
            products[NEW_NEW] += scaled * scaled;
            *last = scaled;
        }
    mf_ranks_sum(products, PRODUCTS);
}

bool mf_relax_update(mf_relaxation *relaxation, double *dX, const mf_state *state,
                     const mf_grid *grid, int iteration)
{
    double dot[PRODUCTS] = {0};
    compare_and_note(relaxation->last, dX, state, grid->n_owned, dot);
    bool turns_back = iteration > 0 &&
                      dot[OLD_NEW] < turning_cosine * sqrt(dot[OLD_OLD] * dot[NEW_NEW]) &&
                      dot[NEW_NEW] > least_size * least_size * dot[OLD_OLD];
    if (!turns_back) {
        relaxation->factor = 1;
        return false;
    }
    double secant =
        (dot[OLD_OLD] - dot[OLD_NEW]) / (dot[OLD_OLD] - 2 * dot[OLD_NEW] + dot[NEW_NEW]);
    relaxation->factor = fmax(relaxation->factor * secant, least_factor);
    for (size_t k = 0; k < (size_t)state->n_cells * state->n_x; k++)
        dX[k] *= relaxation->factor;
    return true;
}
