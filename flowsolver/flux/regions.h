/* MPFA's interaction regions. The region of a vertex has a corner for each cell and a subface for
 * each face that meets there; a corner is bounded by as many subfaces as there are dimensions. */
#ifndef MF_REGIONS_H
#define MF_REGIONS_H

#include "flowsolver/grid/mesh/mesh.h"

typedef uint16_t mf_local_index;   /* within a region or one face's stencil */
enum { MF_LEFT_OUT = UINT16_MAX }; /* of a stencil, as its transmissibility is 0 */

typedef struct {
    mf_local_index subface[3];
} mf_corner;

typedef struct {
    /* By vertex, ascending, so that a region's boundary faces come last. */
    mf_adjacency cells, faces;
    mf_corner *corners; /* beside the items of `cells` */
    /* Region after region, subface after subface: where each of the region's cells, and then each
     * of its boundary faces, stands in the stencil of the subface's face. */
    mf_local_index *slots;
    int most_cells, most_faces; /* in one region */

    /* The regions come in batches of consecutive vertices, which are coloured so that those of one
     * colour share no face. Threads can take them in any order, and each face's sums keep their
     * bits. */
    mf_index n_batches, n_colours;
    mf_adjacency colours;
    size_t *first_slot; /* of each batch */
} mf_regions;

enum { MF_REGIONS_PER_BATCH = 128 };

/* One past the batch's last vertex. */
static inline mf_index mf_batch_end(const mf_grid *grid, mf_index batch)
{
    mf_index end = (batch + 1) * MF_REGIONS_PER_BATCH;
    return end < grid->mesh->n_vertices ? end : grid->mesh->n_vertices;
}

/* A face's stencil is the points of the regions of its vertices. If the mesh is `layered`, a
 * horizontal face keeps only its own two, and a vertical one those in its layer. The caller owns
 * it. */
void mf_regions_build(mf_regions *regions, const mf_grid *grid, bool layered,
                      mf_adjacency *stencil);
void mf_regions_free(mf_regions *regions);

#endif
