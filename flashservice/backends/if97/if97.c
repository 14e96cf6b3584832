#include "flashservice/backends/if97/if97.h"

#include "flashservice/backends/direct.h"
#include "flashservice/backends/if97/equilibrium.h"
#include "flashservice/backends/if97/ifc67_viscosity.h"
#include "flashservice/backends/if97/transport.h"
#include "flashservice/cubic/components.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

static const double molar_mass = 0.018015268;

enum { PHASE_ROWS = MF_PHASE_X + 1, ROWS = 1 + MF_WATER_PHASES * PHASE_ROWS, WIDTH = 3 };

typedef struct {
    mf_fluid_info info;
    bool old_viscosity;
} water_model;

static bool is_water(const mf_value *component)
{
    const char *name = mf_find_text(component, "name", component->text ? component->text : "");
    return mf_component_find(name) == mf_component_find("H2O");
}

/* So that a file of pure water for a cubic equation needs only its `backend` changed. */
static void drop_superseded_keys(mf_value *fluid)
{
    static const char *const superseded[] = {"components", "eos",          "interaction",
                                             "viscosity",  "conductivity", "local_solver"};
    mf_value *components = mf_get(fluid, "components");
    bool pure = !components || (mf_as_list(components) == 1 && is_water(components->items[0]));
    if (!pure)
        mf_diagnose(components, "if97 is for pure water, so this may list H2O alone");
    for (size_t k = pure ? 0 : 1; k < MF_COUNT(superseded); k++)
        mf_value_free(mf_take(fluid, superseded[k]));
}

static void *open_model(mf_value *fluid, mf_fluid_info *info)
{
    static const char *const formulas[] = {"iapws", "ifc67", NULL};
    drop_superseded_keys(fluid);
    bool old_viscosity = mf_as_choice(mf_get(fluid, "viscosity_formula"), formulas) == 1;
    if (!mf_is_valid(fluid))
        return NULL;
    *info = (mf_fluid_info){.n_components = 1,
                            .n_phases = MF_WATER_PHASES,
                            .components = {"H2O"},
                            .molar_mass = {molar_mass},
                            .phases = {"liquid", "gas"},
                            .role = {MF_ROLE_AQUEOUS, MF_ROLE_GAS},
                            .solvent = 0,
                            .critical_volume = {molar_mass / 322},
                            .critical_temperature = {647.096},
                            .p_range = {1, 100e6},
                            .T_range = {MF_WATER_LEAST_T, MF_WATER_MOST_T}};
    water_model *model = mf_alloc(1, sizeof *model);
    *model = (water_model){*info, old_viscosity};
    return model;
}

/* Converts the derivative by specific enthalpy to that by molar enthalpy. */
static void put(double *rows, int row, mf_dual q)
{
    rows[row * WIDTH] = q.value;
    rows[row * WIDTH + 1 + MF_X_P] = q.by_a;
    rows[row * WIDTH + 1 + MF_X_H] = q.by_b * (1 / molar_mass);
}

static void put_phase(double *rows, const mf_water *water, bool old_viscosity)
{
    mf_dual viscosity = mf_water_viscosity(water->rho, water->T);
    put(rows, MF_PHASE_RHO, mf_scaled(1 / molar_mass, water->rho));
    put(rows, MF_PHASE_H, mf_scaled(molar_mass, water->h));
    put(rows, MF_PHASE_MU, old_viscosity ? mf_ifc67_viscosity(water, viscosity) : viscosity);
    put(rows, MF_PHASE_KAPPA, mf_water_conductivity(water, viscosity));
    put(rows, MF_PHASE_X, mf_constant(1));
}

/* An absent phase has the present one's properties, so relabelling a supercritical state changes
 * nothing else. */
static void put_properties(double *rows, const mf_water_equilibrium *state, bool old_viscosity)
{
    double *liquid = rows + mf_phase_row(1, MF_WATER_LIQUID, 0) * WIDTH;
    double *gas = rows + mf_phase_row(1, MF_WATER_GAS, 0) * WIDTH;
    put(rows, MF_ROW_T, state->phase[0].T);
    put_phase(liquid, &state->phase[0], old_viscosity);
    put(liquid, MF_PHASE_S, mf_minus(mf_constant(1), state->gas_saturation));
    if (state->boils)
        put_phase(gas, &state->phase[MF_WATER_GAS], old_viscosity);
    else
        memcpy(gas, liquid, sizeof(double[PHASE_ROWS][WIDTH]));
    put(gas, MF_PHASE_S, state->gas_saturation);
}

static void solve_cell(const water_model *model, const mf_batch *batch, size_t cell)
{
    const mf_fluid_info *info = &model->info;
    double X[2], held_T, rows[ROWS * WIDTH];
    mf_cell_status status = mf_direct_read(info, batch, cell, X, &held_T);
    mf_water_equilibrium state;
    state.iterations = 0;
    if (status == MF_CELL_OK && held_T > 0) {
        mf_water_at_pT(X[MF_X_P], held_T, &state);
        X[MF_X_H] = molar_mass * state.phase[0].h.value;
    } else if (status == MF_CELL_OK) {
        status = mf_water_at_ph(X[MF_X_P], X[MF_X_H] / molar_mass, &state);
    }
    if (status == MF_CELL_OK)
        put_properties(rows, &state, model->old_viscosity);
    mf_direct_write(info, batch, cell,
                    &(mf_direct_result){status, state.iterations, X[MF_X_H], rows});
}

static void solve(void *model, const mf_flash_options *options, const mf_batch *batch, size_t first,
                  size_t count)
{
    (void)options; /* with no Y to start from, every cell is solved to rounding */
    for (size_t cell = first; cell < first + count; cell++)
        solve_cell(model, batch, cell);
}

const mf_backend mf_if97_backend = {
    .name = "if97", .open = open_model, .solve = solve, .close = free};
