/* The local equations F(X, Y) = 0 and their derivatives, for a cell in each lane. */
#ifndef MF_EQUATIONS_H
#define MF_EQUATIONS_H

#include "flashservice/cubic/eos.h"

/* The specification of the flash: X, and whether it is ph or pT. */
typedef struct {
    mf_real p, h, z[MF_NC];
    mf_mask hold_T; /* pT flash: T is fixed at its value in Y, and h is a result */
} mf_target;

/* Y, or a change in it. The first phase's y is kept too; saturations follow from the rest. */
typedef struct {
    mf_real T, y[MF_NP], chi[MF_NP][MF_NC];
} mf_unknowns;

enum { MF_EQUATIONS = MF_NP * MF_NC + MF_NP };

typedef struct {
    mf_target target;
    mf_unknowns Y;
    mf_mask second_liquid; /* the last phase takes the cubic's liquid root, like the others */
    mf_real iterations;

    /* From mf_evaluate. */
    mf_conditions at;
    mf_phase phases[MF_NP];
    mf_real slack[MF_NP], inverse_sum[MF_NP]; /* 1 - sum(chi) and 1 / sum(chi) */
    mf_real weight[MF_NP][MF_NC][2]; /* of chi in the first phase and in this one, in isofugacity */
    mf_mask absent[MF_NP];           /* the complementarity condition in force is y = 0 */
    mf_mask main[MF_NP];             /* the one phase with the greatest y */
    mf_mask implied[MF_NC];          /* this component's row holds the first one's balance */
    mf_real h;                       /* that of the target or, where T is held, of the phases */
    mf_real F[MF_EQUATIONS], norm;
} mf_cells;

/* The Jacobian by the unknowns, followed by right-hand sides. */
typedef struct {
    mf_real entry[MF_EQUATIONS][MF_EQUATIONS + MF_NC + 2];
} mf_linear_system;

/* Rows are ordered as isofugacity, mass, complementarity and energy; columns as chi (the first
 * phase's last), y and T. The leading block is then the Gibbs energy's Hessian, which is definite
 * for stable phases and needs no pivoting. */
MF_INLINE int mf_equation_count(const mf_mixture *mixture)
{
    return mf_np(mixture) * (mf_nc(mixture) + 1);
}

MF_INLINE int mf_complementarity_row(const mf_mixture *mixture, int phase)
{
    return mf_np(mixture) * mf_nc(mixture) - 1 + phase;
}

MF_INLINE int mf_chi_column(const mf_mixture *mixture, int phase, int component)
{
    return (phase > 0 ? phase - 1 : mf_np(mixture) - 1) * mf_nc(mixture) + component;
}

MF_INLINE int mf_y_column(const mf_mixture *mixture, int phase)
{
    return mf_np(mixture) * mf_nc(mixture) - 1 + phase;
}

/* The phases and F at Y. */
void mf_evaluate(mf_cells *cells, const mf_mixture *mixture) MF_KERNEL(mf_evaluate);
/* The same for a warm start. Y does not record the last phase's root of the cubic, so this takes
 * the root that gives the smaller |F|. */
void mf_evaluate_start(mf_cells *cells, const mf_mixture *mixture) MF_KERNEL(mf_evaluate_start);
/* The phases' derivatives. Follows mf_evaluate. */
void mf_differentiate(mf_cells *cells) MF_KERNEL(mf_differentiate);

/* J_Y, then F. In the lanes `hold_T`, dT = 0 replaces the energy equation. Follows
 * mf_differentiate. */
void mf_assemble(mf_linear_system *system, const mf_cells *cells, mf_mask hold_T)
    MF_KERNEL(mf_assemble);
/* J_X, as the right-hand sides after F. */
void mf_assemble_by_x(mf_linear_system *system, const mf_cells *cells) MF_KERNEL(mf_assemble_by_x);
/* Adds a dy_j + b d(slack_j) to a row. */
void mf_add_phase_terms(mf_real *row, const mf_mixture *mixture, int phase, mf_real a, mf_real b)
    MF_KERNEL(mf_add_phase_terms);

/* Solves in place for the first `sides` right-hand sides. */
void mf_solve(mf_linear_system *system, const mf_mixture *mixture, int sides) MF_KERNEL(mf_solve);
/* The negated solution for right-hand side `side`, as a change in Y. */
void mf_read_change(mf_unknowns *change, const mf_linear_system *system, const mf_mixture *mixture,
                    int side) MF_KERNEL(mf_read_change);

/* Sets the main phase's fraction so that `shares` sum to `total`. */
MF_INLINE void mf_close_shares(mf_real *shares, const mf_cells *cells, double total)
{
    int np = mf_np(cells->at.mixture);
    mf_real rest = mf_splat(total);
    for (int j = 0; j < np; j++)
        rest -= mf_only(mf_not(cells->main[j]), shares[j]);
    for (int j = 0; j < np; j++)
        shares[j] = mf_select(cells->main[j], rest, shares[j]);
}

#endif
