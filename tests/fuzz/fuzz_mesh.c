/* A gmsh file, through to the fluxes' transmissibilities. */
#include "tests/fuzz/fuzz.h"

#include "flowsolver/flux/flux.h"
#include "flowsolver/grid/gmsh/gmsh.h"
#include "protocol/base/memory.h"

static void discretise(const mf_grid *grid, mf_scheme scheme)
{
    mf_discretisation *discretisation = mf_discretisation_new(grid, scheme);
    double *transmissibility = mf_alloc(
        (size_t)mf_stencil(discretisation)->start[grid->n_connections], sizeof *transmissibility);
    bool *fixed = mf_alloc((size_t)grid->n_connections, sizeof *fixed);
    mf_error error;
    mf_transmissibilities(discretisation, &(mf_flux_coefficient){.fixed = fixed}, NULL,
                          transmissibility, NULL, &error);
    free(fixed);
    free(transmissibility);
    mf_discretisation_free(discretisation);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    mf_raw_mesh raw = {0};
    mf_error error = {0};
    mf_grid *grid = mf_gmsh_parse(&raw, "a.msh", data, size, &error)
                        ? mf_grid_from_mesh(&raw, 1, &error)
                        : NULL;
    expect(grid || (error.status == MF_BAD_INPUT && *error.text));
    if (grid) {
        for (mf_index cell = 0; cell < grid->n_cells; cell++)
            expect(grid->volume[cell] > 0);
        discretise(grid, MF_TPFA);
        discretise(grid, MF_MPFA);
    }
    mf_grid_free(grid);
    mf_raw_mesh_free(&raw);
    return 0;
}
