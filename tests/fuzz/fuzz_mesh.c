/* A gmsh file, through to the fluxes' weights. */
#include "tests/fuzz/fuzz.h"

#include "flowsolver/flux/flux.h"
#include "flowsolver/grid/gmsh/gmsh.h"
#include "protocol/base/memory.h"

static void discretise(const mf_mesh *mesh, mf_scheme scheme)
{
    mf_discretisation *discretisation = mf_discretisation_new(mesh, scheme);
    double *weight =
        mf_alloc((size_t)mf_stencil(discretisation)->start[mesh->n_faces], sizeof *weight);
    bool *fixed = mf_alloc((size_t)mesh->n_faces, sizeof *fixed);
    mf_error error;
    mf_flux_weights(discretisation, &(mf_diffusion){.fixed = fixed}, NULL, weight, NULL, &error);
    free(fixed);
    free(weight);
    mf_discretisation_free(discretisation);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    mf_outline outline = {0};
    mf_error error = {0};
    mf_mesh *mesh = mf_gmsh_parse(&outline, "a.msh", data, size, &error)
                        ? mf_mesh_build(&outline, 1, &error)
                        : NULL;
    expect(mesh || (error.status == MF_BAD_INPUT && *error.text));
    if (mesh) {
        for (mf_index cell = 0; cell < mesh->n_cells; cell++)
            expect(mesh->volume[cell] > 0);
        discretise(mesh, MF_TPFA);
        discretise(mesh, MF_MPFA);
    }
    mf_mesh_free(mesh);
    mf_outline_free(&outline);
    return 0;
}
