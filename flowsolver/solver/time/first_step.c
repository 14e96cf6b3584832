/* At the start of a step the residual is the net outflow R. A cell's time scale is the time in
 * which R would take its moles, or the heat of a large change of its temperature. The step is a
 * multiple of the shortest, since an implicit step can flush a well's cell several times. */
#include "flowsolver/solver/time/first_step.h"

#include "flowsolver/base/ranks.h"

static const double time_scales = 20;
static const double large_warming = 100;      /* K */
static const double fluid_heat_capacity = 75; /* J/(mol K) */

/* The inverse of its time scale. */
static double rate_of_change(const mf_system *system, const mf_state *state, mf_index cell)
{
    const int energy = state->n_x - 1;
    const double *R = system->residual + (size_t)cell * state->n_x;
    const double *A = system->accumulation.now + (size_t)cell * state->n_x;
    double moles = 0, net = 0, gross = 0;
    for (int i = 0; i < energy; i++) {
        moles += A[i];
        net += R[i];
        gross += fabs(R[i]);
    }
    double grains = system->model->grid->volume[cell] * system->model->rock.heat_capacity[cell];
    double heating = R[energy] - net * mf_X(state, cell)[MF_X_H];
    return fmax(gross / moles,
                fabs(heating) / (large_warming * (grains + fluid_heat_capacity * moles)));
}

bool mf_first_step_length(mf_system *system, const mf_state *state, double *length, mf_error *error)
{
    if (!mf_system_assemble(system, state, INFINITY, false, error))
        return false;
    double fastest = 0;
    for (mf_index cell = 0; cell < system->jacobian.n_rows; cell++)
        fastest = fmax(fastest, rate_of_change(system, state, cell));
    mf_ranks_max(&fastest, 1);
    *length = time_scales / fastest;
    return true;
}
