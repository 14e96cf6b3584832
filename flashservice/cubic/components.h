/* Pure substances: the built-in table, and a fluid's `components` list. */
#ifndef MF_COMPONENTS_H
#define MF_COMPONENTS_H

#include "protocol/base/text.h"
#include "protocol/settings/value.h"

#define MF_GAS_CONSTANT 8.31446261815324 /* J/(mol K) */

enum { MF_HEAT_CAPACITY_TERMS = 4 };

typedef struct {
    char name[MF_NAME_SIZE];
    double Tc, pc, vc;                            /* the critical point: K, Pa, m3/mol */
    double omega;                                 /* acentric factor */
    double molar_mass;                            /* kg/mol */
    double heat_capacity[MF_HEAT_CAPACITY_TERMS]; /* of the ideal gas, by powers of T: J/(mol K) */
} mf_component;

/* By formula or common name, in any letter case. NULL if the table lacks it. */
const mf_component *mf_component_find(const char *name);

/* The table's k_ij for two names, or 0. */
double mf_component_interaction(const char *first, const char *second);

/* `item` is a name from the table, or a map whose missing keys come from there. */
void mf_component_read(mf_value *item, mf_component *component);

#endif
