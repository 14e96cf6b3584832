/* A plugin for a pure substance that boils, well below its critical point. With its normal boiling
 * point T_b at p_b = 1 atm and a constant latent heat L,
 *
 *     1 / T_s = 1 / T_b - R / L ln(p / p_b)                          Clausius and Clapeyron
 *     h_l = c_l (T - T_b),    h_g = h_l(T_s) + L + c_g (T - T_s)
 *     rho_l = rho_b exp(beta (p - p_b) - alpha (T - T_b)),    rho_g = p / (R T)
 *     mu_l = mu_b exp(B (1 / T - 1 / T_b)),    mu_g = mu_gb T / T_b */
#include <math.h>
#include <stdlib.h>

#include "mofette_plugin.h"

enum { LIQUID, GAS };

static const double R = 8.314462618, p_b = 101325;

typedef struct {
    const char *name;
    double molar_mass, T_b, L;
    double c[2], mu[2], kappa[2]; /* of each phase */
    double rho_b, alpha, beta, B;
} substance;

static double positive(mf_plugin_reader *reader, const char *key, const char *unit)
{
    double number = reader->number(reader, key, unit, MF_PLUGIN_REQUIRED);
    if (number <= 0)
        reader->refuse(reader, key, "must be above 0");
    return number;
}

static void *open_fluid(mf_plugin_reader *reader, mf_plugin_fluid *fluid)
{
    static const char *const phases[] = {"liquid", "gas"};
    substance *s = (substance *)calloc(1, sizeof *s);
    if (!s) {
        reader->refuse(reader, NULL, "out of memory");
        return NULL;
    }
    s->name = reader->text(reader, "name", "H2O");
    s->molar_mass = positive(reader, "molar_mass", "kg/mol");
    s->T_b = positive(reader, "boiling_point", "K");
    s->L = positive(reader, "latent_heat", "J/mol");
    s->rho_b = positive(reader, "liquid.density", "kg/m3") / s->molar_mass;
    s->alpha = reader->number(reader, "liquid.expansivity", "K^-1", 0);
    s->beta = positive(reader, "liquid.compressibility", "Pa^-1");
    s->B = reader->number(reader, "liquid.activation_temperature", "K", 0);
    s->c[LIQUID] = positive(reader, "liquid.heat_capacity", "J/mol/K");
    s->mu[LIQUID] = positive(reader, "liquid.viscosity", "Pa s");
    s->kappa[LIQUID] = positive(reader, "liquid.conductivity", "W/m/K");
    s->c[GAS] = positive(reader, "gas.heat_capacity", "J/mol/K");
    s->mu[GAS] = positive(reader, "gas.viscosity", "Pa s");
    s->kappa[GAS] = positive(reader, "gas.conductivity", "W/m/K");

    fluid->n_components = 1;
    fluid->components = &s->name;
    fluid->molar_masses = &s->molar_mass;
    fluid->n_phases = 2;
    fluid->phases = phases;
    fluid->p_range[0] = 0.01 * p_b;
    fluid->p_range[1] = 30 * p_b;
    fluid->T_range[0] = 0.74 * s->T_b;
    fluid->T_range[1] = 2 * s->T_b;
    return s;
}

static int flash(const void *model, const mf_plugin_state *state, mf_plugin_properties *out)
{
    const substance *s = (const substance *)model;
    double p = state->p, T_s = 1 / (1 / s->T_b - R / s->L * log(p / p_b));
    double h_bubble = s->c[LIQUID] * (T_s - s->T_b);
    double y = fmin(fmax((state->h - h_bubble) / s->L, 0), 1); /* the share of the moles in gas */
    double T = T_s + (state->h - h_bubble - y * s->L) / s->c[y > 0 ? GAS : LIQUID];
    out->T = T;

    mf_plugin_phase *liquid = out->phase[LIQUID], *gas = out->phase[GAS];
    liquid->density = s->rho_b * exp(s->beta * (p - p_b) - s->alpha * (T - s->T_b));
    liquid->enthalpy = s->c[LIQUID] * (T - s->T_b);
    liquid->viscosity = s->mu[LIQUID] * exp(s->B * (1 / T - 1 / s->T_b));
    liquid->conductivity = s->kappa[LIQUID];
    gas->density = p / (R * T);
    gas->enthalpy = h_bubble + s->L + s->c[GAS] * (T - T_s);
    gas->viscosity = s->mu[GAS] * T / s->T_b;
    gas->conductivity = s->kappa[GAS];

    double liquid_volume = (1 - y) / liquid->density, gas_volume = y / gas->density;
    liquid->saturation = liquid_volume / (liquid_volume + gas_volume);
    gas->saturation = gas_volume / (liquid_volume + gas_volume);
    return MF_PLUGIN_OK;
}

const mf_plugin mofette_plugin = {.version = MF_PLUGIN_VERSION,
                                  .size = sizeof(mf_plugin),
                                  .open = open_fluid,
                                  .flash = flash,
                                  .close = free};
