/* MPFA's interaction regions. The region of a vertex has a corner for each cell and a subface for
 * each face that meets there; a corner is bounded by as many subfaces as there are dimensions. */
#ifndef MF_REGIONS_H
#define MF_REGIONS_H

#include "flowsolver/mesh/mesh.h"

typedef uint16_t mf_local_index; /* within a region or one face's stencil */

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
} mf_regions;

/* A face's stencil is the points of the regions of its vertices. The caller owns it. */
void mf_regions_build(mf_regions *regions, const mf_mesh *mesh, mf_adjacency *stencil);
void mf_regions_free(mf_regions *regions);

#endif
