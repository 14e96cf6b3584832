#include "flowsolver/solver/newton/safeguards.h"

#include "protocol/settings/settings.h"

const char *const mf_safeguard_names[MF_SAFEGUARDS] = {
    [MF_CONSERVED_VARIABLES] = "conserved_variables",
    [MF_PRESSURE_CHOP] = "pressure_chop",
    [MF_SATURATION_CHOP] = "saturation_chop",
    [MF_ENTHALPY_CHOP] = "enthalpy_chop",

    [MF_TEMPERATURE_BOUNDS] = "temperature_bounds",
    [MF_COMPOSITION_BOUNDS] = "composition_bounds",
    [MF_CAPILLARY_CHOP] = "capillary_chop",
    [MF_RELAXATION] = "relaxation",
    [MF_DENSITY_CORRECTION] = "density_correction",
    [MF_PHASE_DISAPPEARANCE] = "phase_disappearance",
    [MF_PHASE_APPEARANCE] = "phase_appearance",

    [MF_WELL_SWITCHING] = "well_switching",
};

mf_safeguard_set mf_safeguards_read(mf_value *section)
{
    mf_safeguard_set set = 0;
    for (mf_safeguard k = 0; k < MF_SAFEGUARDS; k++)
        if (!section || mf_get_flag(section, mf_safeguard_names[k], true))
            set |= mf_safeguard_bit(k);
    return set;
}
