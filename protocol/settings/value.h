/* A tree of plain data. It holds both settings, whose nodes remember where they were written, and
 * the headers of messages. A parent owns its items. Look-ups accept NULL and then find nothing. */
#ifndef MF_VALUE_H
#define MF_VALUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { MF_NULL, MF_FLAG, MF_INTEGER, MF_REAL, MF_TEXT, MF_LIST, MF_MAP } mf_kind;

typedef struct mf_value mf_value;
struct mf_value {
    mf_kind kind;
    bool flag;
    int64_t integer;
    double real;
    char *text;
    mf_value **items; /* of a list or a map, in order */
    size_t count, capacity;

    mf_value *parent;
    char *key; /* its name in the parent, if that is a map */

    char *file; /* where it was written: a path, an option such as "--set", or NULL */
    int line;   /* from 1; 0 if `file` is no file */

    /* Kept by settings.h. */
    bool known;      /* a reader has asked for this key */
    mf_value *asked; /* of a map: the keys that readers wanted and did not find */
    bool is_default; /* leaving it out would give the same value: see defaults.h */
    char *diagnostic;
};

mf_value *mf_value_new(mf_kind kind);
mf_value *mf_value_flag(bool flag);
mf_value *mf_value_integer(int64_t integer);
mf_value *mf_value_real(double real);
mf_value *mf_value_text(const char *text);
mf_value *mf_value_reals(const double *reals, size_t count);
/* Copies the data, the positions and `is_default`, but nothing else that readers have noted. */
mf_value *mf_value_copy(const mf_value *value);
/* For a root, or NULL. */
void mf_value_free(mf_value *value);

void mf_value_locate(mf_value *value, const char *file, int line);

/* These take ownership of `item` and return it. mf_put and mf_replace free what stood there. */
mf_value *mf_push(mf_value *list, mf_value *item);
mf_value *mf_put(mf_value *map, const char *key, mf_value *item);
mf_value *mf_replace(mf_value *old, mf_value *item); /* `old` must have a parent */
/* Removes an entry and hands it to the caller; NULL if there is none. */
mf_value *mf_take(mf_value *map, const char *key);

mf_value *mf_find(const mf_value *map, const char *key);

/* For messages: the entry, or `fallback` if it is absent or of another kind. */
bool mf_find_flag(const mf_value *map, const char *key, bool fallback);
int64_t mf_find_integer(const mf_value *map, const char *key, int64_t fallback);
double mf_find_real(const mf_value *map, const char *key, double fallback); /* integers too */
const char *mf_find_text(const mf_value *map, const char *key, const char *fallback);
mf_value *mf_find_kind(const mf_value *map, const char *key, mf_kind kind); /* or NULL */
double mf_value_number(const mf_value *value, double fallback);

/* Source positions are sent beside a tree, as {files: [...], places: [file, line, file, line, ...]}
 * for its nodes, parents first. Restoring ignores entries that do not fit the tree. */
mf_value *mf_value_sources(const mf_value *root);
void mf_value_restore_sources(mf_value *root, const mf_value *sources);

#endif
