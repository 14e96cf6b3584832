#include "flowsolver/solver/newton/options.h"

#include "protocol/settings/settings.h"

/* A residual that the next step makes up for may be this much larger. */
static const double carrying_relaxation = 100;

static const mf_newton_options presets[] = {
    [MF_PRESET_FAST] = {.preset = MF_PRESET_FAST,
                        .tolerance = 1e-5,
                        .iteration_limit = 25,
                        .linear = MF_LINEAR_CPR,
                        .linear_tolerance = 1e-3},
    [MF_PRESET_PAPER] = {.preset = MF_PRESET_PAPER,
                         .tolerance = 1e-7,
                         .increment_tolerance = 5e-6,
                         .iteration_limit = 30,
                         .linear = MF_LINEAR_DIRECT,
                         .linear_tolerance = 1e-8},
};

mf_newton_options mf_newton_options_read(mf_value *section, bool has_fixed_steps)
{
    static const char *const preset_names[] = {"fast", "paper", NULL};
    static const char *const linear_names[] = {"cpr", "direct", NULL};
    mf_newton_options options = presets[mf_get_choice(section, "preset", preset_names, 0)];
    bool usually_carries = !has_fixed_steps && !mf_find(section, "tolerance");
    options.tolerance =
        mf_get_number(section, "tolerance", MF_UNITLESS, MF_POSITIVE, options.tolerance);
    if (options.preset == MF_PRESET_FAST)
        options.carries_residuals = mf_get_flag(section, "carry_residuals", usually_carries);
    if (options.carries_residuals)
        options.tolerance *= carrying_relaxation;
    if (options.preset == MF_PRESET_PAPER)
        options.increment_tolerance = mf_get_number(section, "increment_tolerance", MF_UNITLESS,
                                                    MF_POSITIVE, options.increment_tolerance);
    else
        options.safeguards = mf_safeguards_read(mf_get(section, "safeguards"));
    options.iteration_limit =
        (int)mf_get_integer(section, "iteration_limit", 1, 1000, options.iteration_limit);
    options.linear =
        (mf_linear_method)mf_get_choice(section, "linear", linear_names, (int)options.linear);
    options.linear_tolerance = mf_get_number(section, "linear_tolerance", MF_UNITLESS,
                                             (mf_range){0, 0.5, true}, options.linear_tolerance);
    return options;
}
