/* Mofette's plugin interface: your own thermodynamics in a shared library, in C or C++.
 * This header is all that a plugin needs; there is nothing to link. It defines one object:
 *
 *     const mf_plugin mofette_plugin = {MF_PLUGIN_VERSION, sizeof(mf_plugin), open, flash};
 *
 * Quantities are SI and molar. Within a version, structs grow only at their ends, and a zero in a
 * new field means what its absence did, so a plugin that has been built goes on working. */
#ifndef MOFETTE_PLUGIN_H
#define MOFETTE_PLUGIN_H

#include <math.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define MF_PLUGIN_VERSION 1
#define MF_PLUGIN_REQUIRED NAN /* as the fallback of a number */

/* What a function returns for a state. */
enum {
    MF_PLUGIN_OK = 0,
    MF_PLUGIN_OUT_OF_RANGE = 1, /* the model does not hold here */
    MF_PLUGIN_FAILED = 2,       /* it should, but there is no answer */
    MF_PLUGIN_DECLINED = 3      /* from an optional function: Mofette is to do it for this state */
};

/* The fluid's `parameters`, during `open`. A key may be a dotted path, with lists counted from 0:
 * "gases.1.name". A value that is wrong or missing, or a key that nobody reads, is reported with
 * its file and line once `open` has returned, so read on and do not check. */
typedef struct mf_plugin_reader mf_plugin_reader;
struct mf_plugin_reader {
    size_t size; /* of this struct in the Mofette that is running */
    /* In SI. `unit` gives the kind, such as "J/mol/K", or "" for none; the file may use any unit
     * of that kind. A bad value gives the fallback. */
    double (*number)(mf_plugin_reader *reader, const char *key, const char *unit, double fallback);
    /* Valid during `open`, and as a name in the description. A NULL fallback makes it required;
     * a bad value then gives "". */
    const char *(*text)(mf_plugin_reader *reader, const char *key, const char *fallback);
    /* The length of a list; 0 if it is absent. */
    int (*count)(mf_plugin_reader *reader, const char *key);
    /* Refuses the fluid. A NULL key blames the parameters as a whole. */
    void (*refuse)(mf_plugin_reader *reader, const char *key, const char *reason);
};

/* Comes zeroed, for `open` to fill. Its arrays and names are copied when `open` has returned. */
typedef struct {
    int n_components; /* 1 to 64 */
    int n_phases;     /* 1 to 4 */
    const char *const *components;
    const double *molar_masses; /* kg/mol */
    const char *const *phases;
    double p_range[2]; /* Pa: where the model is valid */
    double T_range[2]; /* K */
    double typical_h;  /* J/mol: where the search for a temperature starts; any valid h is good */
} mf_plugin_fluid;

/* The numbers are finite, p is in range, and z lies in [0, 1] and sums to 1. */
typedef struct {
    double p;        /* Pa */
    double h;        /* J/mol */
    const double *z; /* overall mole fractions: n_components */
} mf_plugin_state;

/* Comes zeroed, but for x = z. Leave an absent phase as it is. */
typedef struct {
    double saturation;   /* the share of the volume */
    double density;      /* mol/m3 */
    double enthalpy;     /* J/mol */
    double viscosity;    /* Pa s */
    double conductivity; /* W/(m K) */
    double *x;           /* mole fractions: n_components */
} mf_plugin_phase;

typedef struct {
    double T;                      /* K */
    mf_plugin_phase *const *phase; /* n_phases */
} mf_plugin_properties;

/* All but `open` and `close` are called from several threads at once, and must give the same bits
 * for the same state whatever came before. No C++ exception may leave any of them. */
typedef struct {
    int version; /* MF_PLUGIN_VERSION */
    size_t size; /* sizeof(mf_plugin) */

    /* Reads the parameters and describes the fluid. The others get what it returns as `model`,
     * which may be NULL. Several fluids may be open at once. */
    void *(*open)(mf_plugin_reader *reader, mf_plugin_fluid *fluid);
    /* The equilibrium of a state. T must not fall as h rises. */
    int (*flash)(const void *model, const mf_plugin_state *state, mf_plugin_properties *out);

    /* The rest may be NULL. */

    /* Called once for each `open`, even if the fluid was refused. */
    void (*close)(void *model);
    /* The derivatives of `at`, which `flash` has filled, into structs that come all zero: by[0] by
     * p, by[1] by h, and by[1 + i] by z[i] for i >= 1, with z[0] making up for the change. */
    int (*derivatives)(const void *model, const mf_plugin_state *state,
                       const mf_plugin_properties *at, mf_plugin_properties *const *by);
    /* The h at which `flash` gives T, for the state's p and z. */
    int (*enthalpy)(const void *model, const mf_plugin_state *state, double T, double *h);
} mf_plugin;

extern __attribute__((visibility("default"))) const mf_plugin mofette_plugin;

#ifdef __cplusplus
}
#endif

#endif
