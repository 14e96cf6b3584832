#include "flashservice/cubic/brine.h"

#include <stdlib.h>
#include <string.h>

#include "flashservice/simd/maths.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

static const struct {
    const char *name;
    double k; /* with water, outside the aqueous phase */
} solutes[] = {{"CO2", 0.1896}, {"N2", 0.4778}, {"C1", 0.485},
               {"C2", 0.492},   {"C3", 0.5525}, {"nC4", 0.5091}};

static bool is(const char *name, const char *substance)
{
    return mf_component_find(name) == mf_component_find(substance);
}

static int find_solute(const char *name)
{
    for (size_t i = 0; i < MF_COUNT(solutes); i++)
        if (is(name, solutes[i].name))
            return (int)i;
    return -1;
}

double mf_brine_interaction(const char *first, const char *second)
{
    int solute = is(first, "H2O") ? find_solute(second) : -1;
    if (is(second, "H2O"))
        solute = find_solute(first);
    return solute < 0 ? mf_component_interaction(first, second) : solutes[solute].k;
}

static double power_of(double base, double power)
{
    return base > 0 ? mf_pow(base, power) : 0;
}

/* A mass fraction of the brine must name its unit, and is replaced by the molality. */
static void convert_mass_fraction(mf_value *value)
{
    if (!value || value->kind != MF_TEXT)
        return;
    char *unit = NULL;
    double fraction = strtod(value->text, &unit);
    if (unit == value->text)
        return;
    unit += strspn(unit, " ");
    if (strcmp(unit, "wt%") != 0 && strcmp(unit, "ppm") != 0)
        return;
    fraction *= *unit == 'w' ? 1e-2 : 1e-6;
    if (fraction >= 0 && fraction <= 0.275)
        mf_replace(value, mf_value_real(fraction / (1 - fraction) / MF_SALT_MOLAR_MASS));
    else
        mf_diagnose(value, "must be from 0 to 27.5 wt%%, not '%.60s'", value->text);
}

void mf_brine_read(mf_value *fluid, mf_brine *brine, mf_fluid_info *info)
{
    if (!brine->active) {
        if (mf_find(fluid, "salinity"))
            mf_diagnose(mf_get(fluid, "salinity"), "needs eos: soreide-whitson");
        return;
    }
    convert_mass_fraction(mf_find(fluid, "salinity"));
    double m = mf_get_number(fluid, "salinity", MF_MOLALITY, (mf_range){0, 6.5, false}, 0);
    if (brine->water < 0) {
        mf_diagnose(mf_get(fluid, "eos"), "soreide-whitson needs H2O among the components");
        return;
    }
    brine->salinity = m;
    brine->salt_alpha = 0.453 * 0.0103 * power_of(m, 1.1);
    brine->shift[0] = 1e-6 * (-3.5407 + m * (0.34894 + 0.012388 * m));
    brine->shift[1] = 1e-6 * (-0.63813 + 0.026011 * m);
    brine->shift[2] = 1e-6 * (-0.13627 - 0.020159 * m);
    info->molar_mass[brine->water] *= 1 + m * MF_SALT_MOLAR_MASS;
}

static void set_carbon_dioxide(double *k, double m)
{
    k[0] = -0.069329 + m * (0.015429 - 0.0010871 * m);
    k[1] = 0.10085 + m * (0.0072326 - 0.0011798 * m);
    k[2] = -0.013495 + m * 0.0050366;
}

/* The published quadratics are in T / Tc. */
static void set_published(double *k, const mf_component *solute, double m)
{
    double c[3] = {0};
    if (is(solute->name, "N2")) {
        c[0] = -1.70235 * (1 + 0.025587 * power_of(m, 0.75));
        c[1] = 0.44338 * (1 + 0.08126 * power_of(m, 0.75));
    } else {
        /* Methane's k is so sensitive to omega that it needs the value used in the fit. */
        double omega = is(solute->name, "C1") ? 0.0108 : fmax(solute->omega, 1e-3);
        c[0] = (1.112 - 1.7369 * power_of(omega, -0.1)) * (1 + 0.017407 * m);
        c[1] = (1.1001 + 0.836 * omega) * (1 + 0.033516 * m);
        c[2] = (-0.15742 - 1.0988 * omega) * (1 + 0.011478 * m);
    }
    double centre = 350 / solute->Tc, scale = 100 / solute->Tc;
    k[0] = c[0] + centre * (c[1] + centre * c[2]);
    k[1] = scale * (c[1] + 2 * centre * c[2]);
    k[2] = scale * scale * c[2];
}

void mf_brine_set_solute(mf_brine *brine, int index, const mf_component *solute, double k)
{
    double aqueous[3] = {k, 0, 0};
    if (index == brine->co2)
        set_carbon_dioxide(aqueous, brine->salinity);
    else if (find_solute(solute->name) >= 0)
        set_published(aqueous, solute, brine->salinity);
    brine->k_gap[index][0] = k - aqueous[0];
    brine->k_gap[index][1] = -aqueous[1];
    brine->k_gap[index][2] = -aqueous[2];
}
