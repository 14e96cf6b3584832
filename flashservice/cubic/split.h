/* The stable phases at a given p, T and z, by minimising the Gibbs energy. One cell at a time: only
 * the scalar kernels have this. */
#ifndef MF_SPLIT_H
#define MF_SPLIT_H

#include "flashservice/cubic/stability.h"

typedef struct {
    int count;
    double y[MF_NP], x[MF_NP][MF_NC];
    bool dense[MF_NP]; /* on the cubic's liquid root */
    double v[MF_NP];   /* m3/mol */
    double h, gibbs;   /* of the whole: J/mol, and over R T */
} mf_split;

/* Minimises G locally from the phases in `split`, dropping those that vanish or merge. Returns the
 * number of iterations. */
int mf_split_minimise(mf_split *split, const mf_conditions *at, const double *z)
    MF_KERNEL(mf_split_minimise);

/* The lowest minimum of G with no more phases than the mixture has, and the trial phase of its last
 * stability test. Returns the number of iterations. */
int mf_split_find(mf_split *split, mf_trial_phase *trial, const mf_conditions *at, const double *z)
    MF_KERNEL(mf_split_find);

#endif
