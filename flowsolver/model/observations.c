#include "flowsolver/model/observations.h"

#include <stdio.h>
#include <string.h>

#include "flowsolver/grid/select.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

mf_observations mf_observations_read(mf_value *entries, const mf_grid *grid)
{
    size_t count = mf_as_list(entries);
    mf_observation *points = mf_alloc(count, sizeof *points);
    for (size_t k = 0; k < count; k++) {
        mf_value *name = mf_require(entries->items[k], "name");
        mf_value *at = mf_require(entries->items[k], "at");
        snprintf(points[k].name, sizeof points[k].name, "%s", mf_as_name(name));
        for (size_t other = 0; other < k; other++)
            if (strcmp(points[other].name, points[k].name) == 0)
                mf_diagnose(name, "another point is called '%s' too", points[k].name);
        points[k].cell = grid && at ? mf_grid_locate(grid, at) : -1;
    }
    return (mf_observations){points, count};
}
