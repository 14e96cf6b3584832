/* State specifications: what the entries of a case give of the fluid's state, and which of them
 * hold at a point. */
#ifndef MF_STATE_SPEC_H
#define MF_STATE_SPEC_H

#include "flowsolver/initial/profile.h"
#include "flowsolver/model/model.h"

typedef struct {
    mf_value *node;
    mf_profile p, T, h;          /* only another run gives both T and h */
    mf_profile *z;               /* of each component, or NULL; owned */
    int rest;                    /* the component that makes up the sum, or -1 */
    mf_profile s[MF_MAX_PHASES]; /* absent for a phase that is not named */
    bool gives_saturation;
    bool by_mass; /* `z` holds mass fractions */
} mf_entry;

/* The entry that gives each part of a state, or NULL. `heat` is the temperature or the enthalpy. */
typedef struct {
    const mf_entry *pressure, *heat, *composition, *saturation;
} mf_state_spec;

/* The variables that fix a state, besides the composition. S is the saturations. */
typedef enum { MF_BY_P_T, MF_BY_P_H, MF_BY_P_S, MF_BY_T_S, MF_BY_P_T_S } mf_spec_kind;

/* Reads the keys of a state that `map` has. A `temperature: initial` is left to the caller, if
 * `on_boundary`. */
mf_entry mf_entry_read(mf_value *map, const mf_model *model, bool on_boundary);
void mf_entry_free(mf_entry *entry, const mf_fluid_info *fluid);

bool mf_is_keyword(const mf_value *node, const char *word);

/* Lets `entry` override what it gives, and drops what would then overdetermine the state. */
void mf_state_spec_override(mf_state_spec *spec, const mf_entry *entry, const mf_fluid_info *fluid);

/* Whether the specification is incomplete. Fills `keys` with those that it lacks, and then NULL. */
bool mf_state_spec_lacks(const mf_state_spec *spec, const mf_fluid_info *fluid,
                         const char *keys[4]);

mf_spec_kind mf_spec_kind_of(const mf_state_spec *spec, const mf_fluid_info *fluid);

#endif
