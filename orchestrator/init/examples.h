/* The folders of configs/ that `mofette init` offers. */
#ifndef MF_EXAMPLES_H
#define MF_EXAMPLES_H

typedef struct {
    const char *name, *purpose;
    const char *start; /* the command that runs it, in its folder */
} mf_example;

/* The first entry is the default. The last has no name. */
extern const mf_example mf_examples[];

#endif
