/* Reading what users wrote.
 *
 * Readers never fail. One that meets a bad value leaves a diagnostic on its node and returns
 * a harmless value (the fallback; else NaN, the range's low end, choice 0 or ""). So a caller
 * reads all its keys in a row and then validates the tree once. A NULL `map` or `value` is
 * silently empty, so that one mistake gives one diagnostic.
 *
 * Reading rewrites the tree into the settings in force: numbers become SI, paths absolute, and
 * fallbacks are filled in. Once any key of a map has been read, its unread keys count as unknown.
 * To leave a section to another program, mf_get it and read none of its keys. */
#ifndef MF_SETTINGS_H
#define MF_SETTINGS_H

#include "protocol/base/error.h"
#include "protocol/settings/units.h"
#include "protocol/settings/value.h"

/* As a number's fallback. An infinite fallback is returned but not filled in. */
#define MF_REQUIRED NAN

mf_value *mf_get(mf_value *map, const char *key);         /* NULL if absent */
mf_value *mf_require(mf_value *map, const char *key);     /* NULL, with a diagnostic, if absent */
mf_value *mf_get_section(mf_value *map, const char *key); /* a map, added empty if absent */

double mf_get_number(mf_value *map, const char *key, mf_quantity quantity, mf_range range,
                     double fallback);
/* A fallback below `low` makes the key required. */
int64_t mf_get_integer(mf_value *map, const char *key, int64_t low, int64_t high, int64_t fallback);
/* An index into the NULL-terminated `names`. A fallback of -1 makes the key required. */
int mf_get_choice(mf_value *map, const char *key, const char *const *names, int fallback);
bool mf_get_flag(mf_value *map, const char *key, bool fallback);
/* The tree owns the text. A NULL fallback makes the key required. */
const char *mf_get_text(mf_value *map, const char *key, const char *fallback);

/* The same for a node at hand, such as an item of a list. */
double mf_as_number(mf_value *value, mf_quantity quantity, mf_range range);
double mf_as_number_in(mf_value *value, const char *unit); /* any unit of that kind, to SI */
/* Whether `value` is a number with a unit of that kind, for a key that takes several kinds. */
bool mf_has_unit_of(const mf_value *value, mf_quantity quantity);
/* Gives a number that has been read its SI unit in the settings in force. */
void mf_keep_unit(mf_value *value, mf_quantity quantity);
int64_t mf_as_integer(mf_value *value, int64_t low, int64_t high);
int mf_as_choice(mf_value *value, const char *const *names);
const char *mf_as_text(mf_value *value);
/* A name is not empty, has no control characters and fits MF_NAME_SIZE. */
bool mf_is_name(const char *text);
const char *mf_as_name(mf_value *value);
/* Relative to the file that holds `value`, or else to the working folder. */
const char *mf_as_path(mf_value *value);
/* How many items a list has: 0, with a diagnostic, for anything else. */
size_t mf_as_list(mf_value *value);

/* Records a diagnostic on the node, unless it has one. The text will follow "file:line: path: ". */
void mf_diagnose(mf_value *value, const char *format, ...) MF_PRINTF(2);
/* Whether `value` and all below it are free of diagnostics. Ask before building on what was read.
 * NULL is not sound. */
bool mf_is_valid(const mf_value *value);
/* Whether a map, or one in a list, has a key that no reader has asked for. */
bool mf_has_unknown_keys(const mf_value *value);

/* False if there are diagnostics or unknown keys. The error is then MF_BAD_INPUT, with a line of
 * text and a path for each. */
bool mf_settings_validate(mf_value *root, mf_error *error);
/* Appends as many of `lines` as fit whole, and then "(and more)". */
void mf_add_findings(mf_error *error, const char *lines);

#endif
