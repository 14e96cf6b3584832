/* The text of a unit, as people write it, to a factor and its dimensions. */
#ifndef MF_SYMBOLS_H
#define MF_SYMBOLS_H

#include <stdbool.h>

enum { MF_UNIT_BASES = 6, MF_UNIT_TEXT_SIZE = 256 }; /* m, kg, s, mol, K, B */

typedef struct {
    double factor; /* to SI */
    int power[MF_UNIT_BASES];
} mf_unit;

/* Trims `text`, and puts ASCII for its signs and phrases: "° C per km²" becomes "degC/km2". What
 * does not fit is cut. */
void mf_unit_spell_plainly(const char *text, char plain[MF_UNIT_TEXT_SIZE]);

/* These take plain spelling. Degrees are differences here. */
bool mf_unit_read(const char *text, mf_unit *product);
/* Converts a temperature if the unit is just degC or the like, whose zero is not 0 K. Else
 * false. */
bool mf_unit_to_kelvin(const char *text, double number, double *kelvin);
/* Why a common unit, such as barg, is refused; else NULL. */
const char *mf_unit_objection(const char *text);

#endif
