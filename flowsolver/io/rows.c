#include "flowsolver/io/rows.h"

/* Each slab costs a pass over the rank's rows, so there are few. */
enum { USUAL_HEIGHT = 1 << 14, MOST_SLABS = 16 };

mf_slab mf_first_slab(size_t total, size_t columns)
{
    size_t slabs = total / USUAL_HEIGHT < MOST_SLABS ? total / USUAL_HEIGHT + 1 : MOST_SLABS;
    return (mf_slab){0, (total + slabs - 1) / slabs, columns};
}

mf_slab mf_next_slab(mf_slab slab, size_t total)
{
    slab.first += slab.height;
    if (slab.height > total - slab.first)
        slab.height = total - slab.first;
    return slab;
}

hid_t mf_slab_select(hid_t dataset, mf_slab slab, hid_t *in_file)
{
    const hsize_t start[H5S_MAX_RANK] = {slab.first};
    const hsize_t extent[H5S_MAX_RANK] = {slab.height, slab.columns};
    *in_file = H5Dget_space(dataset);
    H5Sselect_hyperslab(*in_file, H5S_SELECT_SET, start, NULL, extent, NULL);
    return H5Screate_simple(slab.columns > 1 ? 2 : 1, extent, NULL);
}
