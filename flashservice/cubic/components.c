#include "flashservice/cubic/components.h"

#include <stdio.h>
#include <strings.h>

#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

/* docs/fluids.md gives the sources. */
static const struct {
    const char *aliases[2];
    mf_component data;
} table[] = {
    // clang-format off
    {{"water"}, {"H2O", 647.096, 22064000, 5.59480372671e-05, 0.3443, 0.01801528,
                 {32.2, 0.001907, 1.055e-05, -3.596e-09}}},
    {{"carbon dioxide"}, {"CO2", 304.1282, 7377300, 9.41184770731e-05, 0.22394, 0.0440095,
                          {19.795, 0.07343, -5.602e-05, 1.715e-08}}},
    {{"nitrogen"}, {"N2", 126.192, 3395800, 8.94142472662e-05, 0.0372, 0.0280134,
                    {29.7048, -0.00581295, 1.41473e-05, -5.3816e-09}}},
    {{"hydrogen"}, {"H2", 33.145, 1296400, 6.44828e-05, -0.219, 0.00201588,
                    {25.3761, 0.0190668, -3.07859e-05, 1.68618e-08}}},
    {{"oxygen"}, {"O2", 154.581, 5043000, 7.33676e-05, 0.0222, 0.0319988,
                  {29.0252, -0.00537304, 2.6929e-05, -1.58745e-08}}},
    {{"argon"}, {"Ar", 150.687, 4863000, 7.45855e-05, -0.00219, 0.039948,
                 {20.7862}}},
    {{"helium"}, {"He", 5.1953, 228320, 5.75252e-05, -0.3836, 0.004002602,
                  {20.7862}}},
    {{"carbon monoxide"}, {"CO", 132.86, 3494000, 9.21659e-05, 0.0497, 0.0280101,
                           {29.162, -0.00485182, 1.79316e-05, -9.98947e-09}}},
    {{"hydrogen sulfide"}, {"H2S", 373.1, 9000000, 9.81354e-05, 0.1005, 0.03408088,
                            {32.3733, -0.00291455, 3.45874e-05, -1.83251e-08}}},
    {{"sulfur dioxide"}, {"SO2", 430.64, 7886600, 0.000123793, 0.256, 0.0640638,
                          {27.962, 0.0543252, -1.88683e-05, -8.63019e-09}}},
    {{"ammonia"}, {"NH3", 405.56, 11363400, 7.3014e-05, 0.256, 0.01703052,
                   {30.5405, 0.00418382, 5.41085e-05, -3.36323e-08}}},
    {{"methane", "CH4"}, {"C1", 190.564, 4599200, 9.86278109912e-05, 0.01142, 0.01604246,
                          {24.8929, 0.0271867, 4.3595e-05, -2.26688e-08}}},
    {{"ethane", "C2H6"}, {"C2", 305.322, 4872200, 0.000145838781642, 0.0995, 0.03006904,
                          {11.7654, 0.150398, -3.50768e-05, -4.15281e-09}}},
    {{"propane", "C3H8"}, {"C3", 369.89, 4251200, 0.0002, 0.1521, 0.04409562,
                           {5.02773, 0.265214, -0.000109639, 1.44052e-08}}},
    {{"isobutane"}, {"iC4", 407.81, 3629000, 0.000257748, 0.184, 0.0581222,
                     {9.46224, 0.306095, -1.90757e-05, -7.39868e-08}}},
    {{"butane"}, {"nC4", 425.125, 3796000, 0.000254922, 0.201, 0.0581222,
                  {22.5109, 0.247605, 6.33919e-05, -1.13764e-07}}},
    {{"isopentane"}, {"iC5", 460.35, 3378000, 0.000305717, 0.2274, 0.07214878,
                      {4.04468, 0.422369, -0.000113876, -3.03643e-08}}},
    {{"pentane"}, {"nC5", 469.7, 3367500, 0.000311526479751, 0.251, 0.07214878,
                   {12.3223, 0.416322, -0.00016376, 1.73938e-08}}},
    {{"hexane"}, {"nC6", 507.82, 3044100, 0.000369549, 0.3, 0.08617536,
                  {32.8281, 0.345454, 0.000144943, -2.0469e-07}}},
    {{"heptane"}, {"nC7", 540.2, 2735730, 0.000429184549356, 0.349, 0.10020194,
                   {9.83736, 0.613596, -0.00028677, 4.6105e-08}}},
    {{"octane"}, {"nC8", 568.74, 2483590, 0.000492368, 0.398, 0.11422852,
                  {38.7814, 0.478928, 0.000159002, -2.61874e-07}}},
    {{"nonane"}, {"nC9", 594.55, 2281000, 0.000552486, 0.4433, 0.1282551,
                  {41.3296, 0.548055, 0.000162441, -2.89466e-07}}},
    {{"decane"}, {"nC10", 617.7, 2103000, 0.000609756097561, 0.4884, 0.14228168,
                  {7.27059, 0.902272, -0.000456754, 8.10056e-08}}},
    // clang-format on
};

static const struct {
    const char *first, *second;
    double k;
} interactions[] = {{"H2O", "CO2", 0.0952},
                    {"N2", "CO2", -0.0122},
                    {"H2O", "C1", 0.485},
                    {"H2O", "nC5", 0.5},
                    {"H2O", "nC10", 0.45}};

const mf_component *mf_component_find(const char *name)
{
    for (size_t i = 0; i < MF_COUNT(table); i++) {
        const char *names[] = {table[i].data.name, table[i].aliases[0], table[i].aliases[1]};
        for (size_t k = 0; k < MF_COUNT(names); k++)
            if (names[k] && strcasecmp(name, names[k]) == 0)
                return &table[i].data;
    }
    return NULL;
}

double mf_component_interaction(const char *first, const char *second)
{
    const mf_component *a = mf_component_find(first), *b = mf_component_find(second);
    for (size_t i = 0; i < MF_COUNT(interactions); i++) {
        const mf_component *c = mf_component_find(interactions[i].first);
        const mf_component *d = mf_component_find(interactions[i].second);
        if ((a == c && b == d) || (a == d && b == c))
            return interactions[i].k;
    }
    return 0;
}

static void diagnose_name(mf_value *item, const char *name)
{
    char known[512] = "";
    for (size_t i = 0; i < MF_COUNT(table); i++)
        mf_append(known, sizeof known, "%s%s", i ? ", " : "", table[i].data.name);
    mf_diagnose(item, "'%s' is not built in (%s), so it needs its own data", name, known);
}

static void read_heat_capacity(mf_value *map, const mf_component *known, mf_component *component)
{
    if (known && !mf_get(map, "heat_capacity"))
        mf_put(map, "heat_capacity", mf_value_reals(known->heat_capacity, MF_HEAT_CAPACITY_TERMS));
    mf_value *list = mf_require(map, "heat_capacity");
    size_t count = mf_as_list(list);
    if (count < 1 || count > MF_HEAT_CAPACITY_TERMS) {
        mf_diagnose(list, "expected 1 to %d coefficients", MF_HEAT_CAPACITY_TERMS);
        return;
    }
    double at_room_temperature = 0, power = 1;
    for (size_t i = 0; i < count; i++) {
        component->heat_capacity[i] = mf_as_number(list->items[i], MF_UNITLESS, MF_ANY);
        at_room_temperature += component->heat_capacity[i] * power;
        power *= 300;
    }
    if (at_room_temperature <= 0)
        mf_diagnose(list, "must be positive, but gives %g J/(mol K) at 300 K", at_room_temperature);
}

static void read_data(mf_value *map, const mf_component *known, mf_component *c)
{
    static const mf_component required = {
        .Tc = MF_REQUIRED, .pc = MF_REQUIRED, .omega = MF_REQUIRED, .molar_mass = MF_REQUIRED};
    const mf_component *usual = known ? known : &required;
    /* The ranges catch a number that was meant in another unit. */
    c->Tc = mf_get_number(map, "critical_temperature", MF_TEMPERATURE, (mf_range){1, 1e4, false},
                          usual->Tc);
    c->pc = mf_get_number(map, "critical_pressure", MF_PRESSURE, (mf_range){1e4, 1e10, false},
                          usual->pc);
    c->omega = mf_get_number(map, "acentric_factor", MF_UNITLESS, (mf_range){-0.5, 3, false},
                             usual->omega);
    c->molar_mass =
        mf_get_number(map, "molar_mass", MF_MOLAR_MASS, (mf_range){0, 2, true}, usual->molar_mass);
    /* Pitzer's Zc = 0.291 - 0.08 omega. */
    double estimate = (0.291 - 0.08 * c->omega) * MF_GAS_CONSTANT * c->Tc / c->pc;
    c->vc = mf_get_number(map, "critical_volume", MF_MOLAR_VOLUME, (mf_range){0, 0.02, true},
                          known ? known->vc : fmin(estimate, 0.02));
    read_heat_capacity(map, known, c);
}

void mf_component_read(mf_value *item, mf_component *component)
{
    bool is_map = item->kind == MF_MAP;
    const char *name = mf_as_name(is_map ? mf_require(item, "name") : item);
    const mf_component *known = mf_component_find(name);
    if (!known && (!is_map || item->count == 1))
        diagnose_name(item, name);
    else if (is_map)
        read_data(item, known, component);
    else
        *component = *known;
    (void)snprintf(component->name, sizeof component->name, "%s", name);
}
