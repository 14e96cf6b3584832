#include "flowsolver/model/diffusivity.h"

#include "protocol/settings/settings.h"

/* m2/s. Hydrogen at 1 kPa has 0.01, and a larger number is one in other units. */
static const mf_range plausible = {0, 0.1, false};

/* A component that is left out has the mean of the others, since in a pair both have the same. */
static void read_components(double *of, mf_value *map, const mf_fluid_info *fluid)
{
    double sum = 0, count = 0;
    for (int i = 0; i < fluid->n_components; i++) {
        mf_value *given = mf_get(map, fluid->components[i]);
        sum += given ? mf_as_number(given, MF_DIFFUSIVITY, plausible) : 0;
        count += given != NULL;
    }
    double mean = count > 0 && mf_is_valid(map) ? sum / count : 0;
    for (int i = 0; i < fluid->n_components; i++)
        of[i] = mf_get_number(map, fluid->components[i], MF_DIFFUSIVITY, plausible, mean);
}

static void read_phase(double *of, mf_value *given, const mf_fluid_info *fluid)
{
    if (given->kind == MF_MAP) {
        read_components(of, given, fluid);
        return;
    }
    double common = mf_as_number(given, MF_DIFFUSIVITY, plausible);
    for (int i = 0; i < fluid->n_components; i++)
        of[i] = common;
}

void mf_diffusivity_read(mf_diffusivity *diffusivity, mf_value *section, const mf_fluid_info *fluid)
{
    *diffusivity = (mf_diffusivity){0};
    for (int phase = 0; section && phase < fluid->n_phases; phase++) {
        mf_value *given = mf_get(section, fluid->phases[phase]);
        if (given)
            read_phase(diffusivity->of[phase], given, fluid);
        /* A pure fluid has no gradients of composition. */
        for (int i = 0; fluid->n_components > 1 && i < fluid->n_components; i++)
            diffusivity->in_phase[phase] |= diffusivity->of[phase][i] > 0;
        diffusivity->any |= diffusivity->in_phase[phase];
    }
}
