/* What a backend says of a fluid when it opens it. SI and molar units. */
#ifndef MF_FLUID_INFO_H
#define MF_FLUID_INFO_H

#include "protocol/base/error.h"
#include "protocol/base/text.h"
#include "protocol/settings/value.h"

enum {
    MF_MAX_COMPONENTS = 64,
    MF_MAX_PHASES = 4,
    MF_MAX_X = MF_MAX_COMPONENTS + 1,
    MF_MAX_Y = 2 * MF_MAX_PHASES + MF_MAX_PHASES * MF_MAX_COMPONENTS
};

/* What a phase is, whatever its name. All of these are mobile. */
typedef enum { MF_ROLE_OTHER, MF_ROLE_AQUEOUS, MF_ROLE_OLEIC, MF_ROLE_GAS, MF_ROLES } mf_phase_role;

/* All that a flow solver may know of an entry of Y, to limit its updates and test their
 * convergence. */
typedef enum {
    MF_Y_PLAIN,
    MF_Y_PHASE_SHARE, /* a saturation or phase fraction: its updates are chopped */
    MF_Y_EXTENDED     /* may describe an absent phase, so it has a looser tolerance */
} mf_y_kind;

typedef struct {
    char name[2 * MF_NAME_SIZE + 8];
    double low, high;
    mf_y_kind kind;
} mf_y_entry;

typedef struct {
    int n_components; /* nC; X has nC + 1 entries */
    int n_phases;     /* nP */
    int n_y;          /* may be 0 */
    char components[MF_MAX_COMPONENTS][MF_NAME_SIZE];
    double molar_mass[MF_MAX_COMPONENTS]; /* kg/mol */
    char phases[MF_MAX_PHASES][MF_NAME_SIZE];
    mf_phase_role role[MF_MAX_PHASES];
    int solvent; /* the aqueous phase's main component (water), or -1 */
    /* Of each component: m3/mol and K, or all 0 if they are not known. */
    double critical_volume[MF_MAX_COMPONENTS], critical_temperature[MF_MAX_COMPONENTS];
    double p_range[2], T_range[2]; /* where the model is valid */
    mf_y_entry y[MF_MAX_Y];
} mf_fluid_info;

/* The caller frees the tree. */
mf_value *mf_fluid_info_write(const mf_fluid_info *info);
/* Checks everything, since the tree comes off a socket. Guesses the roles and the solvent if the
 * tree declares none. */
bool mf_fluid_info_read(const mf_value *tree, mf_fluid_info *info, mf_error *error);

/* The first phase that has the role, or -1. */
int mf_phase_with_role(const mf_fluid_info *info, mf_phase_role role);
/* The first component that has the molar mass of pure water, or -1. */
int mf_guess_solvent(const mf_fluid_info *info);

/* kg/mol */
double mf_molar_mass(const mf_fluid_info *fluid, const double *z);
/* From mass fractions, in place. */
void mf_to_mole_fractions(const mf_fluid_info *info, double *fractions);

#endif
