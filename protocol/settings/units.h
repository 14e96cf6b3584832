/* Numbers with units, such as "20 MPa" or "603 J/(kg K)", to SI. */
#ifndef MF_UNITS_H
#define MF_UNITS_H

#include <math.h>
#include <stddef.h>

#include "protocol/base/error.h"

typedef enum {
    MF_UNITLESS,
    MF_LENGTH,
    MF_PERMEABILITY,
    MF_TIME,
    MF_ACCELERATION,
    MF_PRESSURE,
    MF_TEMPERATURE,
    MF_MASS_DENSITY,
    MF_SPECIFIC_HEAT,
    MF_CONDUCTIVITY,
    MF_VISCOSITY,
    MF_MOLAR_MASS,
    MF_MOLAR_VOLUME,
    MF_MOLALITY,
    MF_MOLAR_ENTHALPY,
    MF_MOLAR_RATE,
    MF_MOLAR_FLUX,
    MF_HEAT_FLUX,
    MF_MEMORY,
    MF_AREA,
    MF_SPECIFIC_ENTHALPY,
    MF_MASS_RATE,
    MF_MASS_FLUX,
    MF_POWER,
    MF_COMPRESSIBILITY,
    MF_TEMPERATURE_CHANGE,
    MF_TEMPERATURE_GRADIENT,
    MF_PRESSURE_GRADIENT,
    MF_DIFFUSIVITY
} mf_quantity;

/* A bare number is SI. The error's text is the cause alone, with no position. */
bool mf_parse_quantity(const char *text, mf_quantity quantity, double *si, mf_error *error);

/* The same for a table's field, where a bare number has its column's unit. */
bool mf_parse_field(const char *text, const char *unit_text, mf_quantity quantity, double *si,
                    mf_error *error);

bool mf_is_bare_number(const char *text, double *number);

/* Equal but for the rounding that a change of units causes. */
bool mf_is_same_number(double a, double b);

/* mf_parse_quantity for the kind of quantity that has the unit `example`, which may be "". */
bool mf_parse_like(const char *text, const char *example, double *si, mf_error *error);

/* For a table's column, in place. The unit is checked even if `count` is 0. An empty one is SI, and
 * plain numbers may be in "%", "-" or "1". */
bool mf_convert_to_si(double *numbers, size_t count, const char *unit_text, mf_quantity quantity,
                      mf_error *error);

/* "Pa", or "" for MF_UNITLESS. */
const char *mf_si_unit(mf_quantity quantity);

typedef struct {
    double low, high;
    bool above_low; /* `low` itself is out */
} mf_range;

/* Every range refuses NaN and infinity. */
#define MF_ANY ((mf_range){-INFINITY, INFINITY, false})
#define MF_POSITIVE ((mf_range){0, INFINITY, true})
#define MF_NOT_NEGATIVE ((mf_range){0, INFINITY, false})
#define MF_FRACTION ((mf_range){0, 1, false})

/* The error's text is the cause alone, with no position. */
bool mf_is_in_range(double number, mf_quantity quantity, mf_range range, mf_error *cause);

/* Appends "; did you mean '20 MPa' or '20 bar'?" to a cause. It names the common units, if any, in
 * which the number would lie in the range. */
void mf_suggest_units(double number, mf_quantity quantity, mf_range range, mf_error *cause);

#endif
