/* A cell's balances but for the sources: (store - old store) / dt, and for each face
 *
 *     outflow = sum over phases of F_phase * carried(upstream cell)  [+ Q, for energy],
 *
 * with the Darcy flux F of phase_fluxes.c and the Fourier flux Q of diffusion.c. Each phase looks
 * upstream along its own F. */
#include "flowsolver/equations/rows.h"

#include <math.h>

#include "protocol/base/inline.h"
#include "protocol/flash/batch.h"

enum { ROWS_PER_TASK = 1024 };

/* Energy has no natural zero, so its turnover is that of a change by this much. */
static const double typical_warming = 100;    /* K */
static const double fluid_heat_capacity = 75; /* J/(mol K) */

typedef struct {
    const mf_system *system;
    const mf_state *state;
    mf_index cell;
    double *blocks, *diagonal; /* the row's, or NULL if they are not wanted */
    double residual[MF_MAX_X], offset[MF_MAX_X];
    double passing; /* mol/s: half of all that crosses the cell's faces */
} row;

/* A face as the row's cell sees it. */
typedef struct {
    mf_index index, first_item, end_item;
    int side;
    double outwards;  /* 1 or -1 */
    mf_index outside; /* the point beyond it, or -1 where no Darcy flux crosses it */
} face;

MF_INLINE face face_of(const row *at, mf_index index)
{
    const mf_model *model = at->system->model;
    const mf_grid *grid = model->grid;
    const mf_index *start = at->system->fluxes.stencil->start;
    int side = grid->connection_cells[index][0] != at->cell;
    face seen = {index, start[index], start[index + 1],
                 side,  1 - 2 * side, grid->connection_cells[index][!side]};
    if (index >= grid->n_interior) {
        mf_index stream = model->boundaries[index - grid->n_interior].boundary_state;
        seen.outside = stream < 0 ? -1 : grid->n_cells + stream;
    }
    return seen;
}

MF_INLINE double *slot_block(const row *at, const face *over, const mf_slot_pair slots, int n)
{
    return at->blocks + (size_t)slots[over->side] * n * n;
}

/* Adds `factor` times the offsets and slopes of n quantities, one for each balance. */
MF_INLINE void add_changes(row *at, double *restrict block, double factor,
                           const double *restrict terms, int n)
{
    const int width = MF_AT_DERIVATIVE + n;
    for (int i = 0; i < n; i++)
        at->offset[i] += factor * terms[i * width + MF_AT_CORRECTION];
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            block[j * n + i] += factor * terms[i * width + MF_AT_DERIVATIVE + j];
}

/* The first to touch the row's blocks, so it sets them whole. */
MF_INLINE void set_conduction_slopes(row *at, int n)
{
    const mf_system *system = at->system;
    const mf_adjacency *columns = &system->jacobian.columns;
    const int energy = n - 1;
    double *restrict block = at->blocks;
    for (mf_index k = columns->start[at->cell]; k < columns->start[at->cell + 1]; k++) {
        const double *T = system->fluxes.T + (size_t)columns->item[k] * (MF_AT_DERIVATIVE + n);
        double change[1 + MF_MAX_X];
        for (int d = 0; d <= n; d++)
            change[d] = system->conduction.by_T[k] * T[MF_AT_CORRECTION + d];
        if (system->fluxes.kappa_varies) {
            const double *kappa = mf_term(at->state, columns->item[k], MF_TERM_KAPPA);
            for (int d = 0; d <= n; d++)
                change[d] += system->conduction.by_kappa[k] * kappa[MF_AT_CORRECTION + d];
        }
        at->offset[energy] += change[0];
        for (int j = 0; j < n; j++)
            for (int i = 0; i < n; i++)
                *block++ = i == energy ? change[1 + j] : 0;
    }
}

/* The slopes of a phase's outflow through its capillary pressure and its weight. */
MF_INLINE void add_phase_slopes(row *at, const face *over, const mf_phase_flux *own, int phase,
                                const double *term, int n)
{
    const mf_system *system = at->system;
    double carried[MF_MAX_X];
    for (int i = 0; i < n; i++)
        carried[i] = over->outwards * term[i * (MF_AT_DERIVATIVE + n) + MF_AT_VALUE];
    for (mf_index k = over->first_item; k < over->end_item; k++) {
        mf_index point = system->fluxes.stencil->item[k];
        if (point >= at->state->n_cells)
            break;
        double change[1 + MF_MAX_X], *block = slot_block(at, over, system->slots.of_item[k], n);
        if (!mf_phase_flux_change(&system->phase_fluxes, &system->fluxes, at->state, own, k,
                                  point == at->cell || point == over->outside, phase, change, n))
            continue;
        for (int i = 0; i < n; i++)
            at->offset[i] += carried[i] * change[0];
        for (int j = 0; j < n; j++)
            for (int i = 0; i < n; i++)
                block[j * n + i] += carried[i] * change[1 + j];
    }
}

/* Adds the phase's outflow, and what it carries to `carried`. */
MF_INLINE void advect_phase(row *at, const face *over, int phase, double *outflow, double *carried,
                            int n)
{
    const mf_system *system = at->system;
    const mf_phase_flux *own = system->phase_fluxes.of_face;
    if (own)
        own += (size_t)over->index * at->state->n_phases + phase;
    double flux = own ? own->flux : system->fluxes.darcy.flux[over->index];
    double F = over->outwards * flux;
    /* Both cells must choose alike, also where nothing flows. */
    bool leaves = (flux >= 0) == (over->side == 0);
    mf_index upstream = leaves ? at->cell : over->outside;
    const double *term = mf_carried(at->state, upstream, phase, 0);
    for (int i = 0; i < n; i++) {
        carried[i] += term[i * (MF_AT_DERIVATIVE + n) + MF_AT_VALUE];
        outflow[i] += F * term[i * (MF_AT_DERIVATIVE + n) + MF_AT_VALUE];
    }
    if (at->blocks && own && mf_saturation(at->state, upstream, phase)[MF_AT_VALUE] != 0)
        add_phase_slopes(at, over, own, phase, term, n);
    if (at->blocks && upstream < at->state->n_cells)
        add_changes(
            at, leaves ? at->diagonal : slot_block(at, over, system->slots.across[over->index], n),
            F, term, n);
}

/* The outflow's slopes through p, at a fixed upstream state. */
MF_INLINE void add_darcy_slopes(row *at, const face *over, const double *carried, int n)
{
    const mf_face_fluxes *fluxes = &at->system->fluxes;
    for (mf_index k = over->first_item; k < over->end_item; k++) {
        double *block = slot_block(at, over, at->system->slots.of_item[k], n);
        double weight = over->outwards * fluxes->darcy.weight[k];
        mf_index boundary = fluxes->stencil->item[k] - at->state->n_cells;
        if (boundary < 0) {
            for (int i = 0; i < n; i++)
                block[MF_X_P * n + i] += weight * carried[i];
            continue;
        }
        const double *drive = fluxes->boundary_drive + (size_t)boundary * (MF_AT_DERIVATIVE + n);
        for (int i = 0; i < n; i++) {
            at->offset[i] += weight * carried[i] * drive[MF_AT_CORRECTION];
            for (int j = 0; j < n; j++)
                block[j * n + i] += weight * carried[i] * drive[MF_AT_DERIVATIVE + j];
        }
    }
}

MF_INLINE void add_face(row *at, const face *over, int n)
{
    const mf_system *system = at->system;
    double outflow[MF_MAX_X], carried[MF_MAX_X];
    for (int i = 0; i < n; i++)
        outflow[i] = carried[i] = 0;
    for (int phase = 0; over->outside >= 0 && phase < at->state->n_phases; phase++)
        advect_phase(at, over, phase, outflow, carried, n);
    outflow[n - 1] += over->outwards * system->fluxes.fourier.flux[over->index];
    if (at->blocks && over->outside >= 0)
        add_darcy_slopes(at, over, carried, n);

    mf_index boundary = over->index - system->model->grid->n_interior;
    for (int i = 0; i < n; i++) {
        at->residual[i] += outflow[i];
        at->passing += i < n - 1 ? fabs(outflow[i]) / 2 : 0;
        if (boundary >= 0)
            system->boundary_outflow[(size_t)boundary * n + i] = outflow[i];
    }
}

/* Adds the stores, and writes the row's entries of the vectors. */
MF_INLINE void finish_row(row *at, double dt, int n)
{
    const mf_system *system = at->system;
    const mf_model *model = system->model;
    const double *stores = mf_store(at->state, at->cell, 0);
    if (at->blocks)
        add_changes(at, at->diagonal, 1 / dt, stores, n);
    size_t first = (size_t)at->cell * n;
    double moles = 0;
    for (int i = 0; i < n; i++) {
        double store = stores[i * (MF_AT_DERIVATIVE + n) + MF_AT_VALUE];
        system->residual[first + i] = at->residual[i] + (store - system->old_store[first + i]) / dt;
        system->offset[first + i] = at->offset[i];
        moles += i < n - 1 ? store : 0;
    }
    double molar = moles / dt + at->passing;
    double grains = model->grid->volume[at->cell] * model->rock.heat_capacity[at->cell];
    double heat =
        fluid_heat_capacity * molar + grains / dt + system->conduction.conductance[at->cell];
    for (int i = 0; i < n; i++)
        system->residual_scale[first + i] = i < n - 1 ? molar : typical_warming * heat;
}

MF_INLINE void assemble_row(const mf_system *system, const mf_state *state, mf_index cell,
                            double dt, bool with_jacobian, int n)
{
    const mf_matrix *matrix = &system->jacobian;
    const mf_adjacency *faces = &system->model->grid->cell_connections;
    row at; /* an initialiser would clear all MF_MAX_X entries */
    at.system = system;
    at.state = state;
    at.cell = cell;
    at.blocks = with_jacobian ? mf_block(matrix, matrix->columns.start[cell]) : NULL;
    at.diagonal = with_jacobian ? mf_block(matrix, matrix->diagonal[cell]) : NULL;
    at.passing = 0;
    for (int i = 0; i < n; i++)
        at.residual[i] = at.offset[i] = 0;
    if (at.blocks)
        set_conduction_slopes(&at, n);
    for (mf_index k = faces->start[cell]; k < faces->start[cell + 1]; k++) {
        face over = face_of(&at, faces->item[k]);
        add_face(&at, &over, n);
    }
    finish_row(&at, dt, n);
}

void mf_assemble_rows(mf_system *system, const mf_state *state, double dt, bool with_jacobian)
{
#pragma omp parallel for schedule(dynamic, ROWS_PER_TASK)
    for (mf_index cell = 0; cell < system->jacobian.n_rows; cell++) {
        if (state->n_x == 2)
            assemble_row(system, state, cell, dt, with_jacobian, 2);
        else if (state->n_x == 3)
            assemble_row(system, state, cell, dt, with_jacobian, 3);
        else if (state->n_x > 3)
            assemble_row(system, state, cell, dt, with_jacobian, state->n_x);
    }
}
