/* What the flow solver's MPI ranks do together. Every rank must make the same calls in the same
 * order, but for mf_rank and mf_rank_count. All get the same bits, and a rank that has to wait
 * sleeps, so that the flash workers have its core. Where MPI was never started there is one rank.
 */
#ifndef MF_RANKS_H
#define MF_RANKS_H

#include "protocol/base/error.h"
#include "protocol/settings/value.h"

int mf_rank(void);
int mf_rank_count(void);

/* Each replaces `count` values by their sums, in rank order, or their extremes. A NaN
 * propagates. */
void mf_ranks_sum(double *values, size_t count);
void mf_ranks_max(double *values, size_t count);
bool mf_ranks_any(bool flag);
/* For the linear solver's inner loops, where the ranks keep in step and sleeping would only delay
 * them. These are MPI's own reductions. */
void mf_ranks_sum_spinning(double *values, size_t count);
int32_t mf_ranks_sum_of_earlier(int32_t count);
/* The first rank whose `value` is the largest. */
int mf_rank_of_largest(double value);

/* Whether all ranks are `ok`. If not, all get the error of the first that has the highest status.
 */
bool mf_ranks_agree(bool ok, mf_error *error);

/* Combines the ranks' bytes by a bitwise or, so each may fill its own places and leave zeros. */
void mf_ranks_overlay(void *bytes, size_t size);
void mf_ranks_broadcast(void *bytes, size_t size, int root);
/* The other ranks' `*tree` is freed and becomes a copy of the root's, which may be NULL. Positions
 * in files do not travel. */
void mf_ranks_broadcast_tree(mf_value **tree, int root);
/* `size` bytes from each rank, one after another, for the caller to free. */
void *mf_ranks_gather(const void *bytes, size_t size);

#endif
