/* The built-in meshes, boxes and radial grids, as a case describes them. */
#ifndef MF_BOX_READ_H
#define MF_BOX_READ_H

#include "flowsolver/grid/mesh/raw_mesh.h"

/* These return false after reporting an error on the setting. */
bool mf_box_read(mf_value *box, mf_raw_mesh *raw);
bool mf_radial_read(mf_value *radial, mf_raw_mesh *raw);

#endif
