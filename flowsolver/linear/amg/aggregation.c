/* Repeated pairwise aggregation (Notay, 2010). Row i pairs with the free neighbour j of the most
 * negative a_ij, provided that the coupling is strong: -a_ij > 0.25 max_k (-a_ik).
 *
 * a is the derivative of the moles by p. Where that is diagonally dominant, as in impermeable rock,
 * it is that of the energy by h. A blend of the two would join cells across seals. */
#include "flowsolver/linear/amg/aggregation.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "protocol/base/memory.h"

static const double strength_threshold = 0.25;
static const double dominance = 5;
/* The W-cycle visits each level twice as often as the one above, so the cost stays linear only if
 * each has well under half as many rows. */
static const double target_coarsening = 3.5;
enum { MOST_PAIRINGS = 4 };
enum { FREE = -2 };

typedef enum { FLOW, HEAT } process;

static double coefficient(const mf_coupling *block, process of)
{
    return of == FLOW ? block->by_p[0] : block->by_h[1];
}

static bool is_diagonally_dominant(const mf_coupled_matrix *matrix, mf_index row, process of)
{
    double sum = 0;
    for (mf_index k = matrix->sparsity.start[row]; k < matrix->sparsity.start[row + 1]; k++)
        sum += fabs(coefficient(&matrix->entries[k], of));
    return fabs(coefficient(&matrix->diagonal[row], of)) >= dominance * sum;
}

static bool needs_no_aggregate(const mf_coupled_matrix *matrix, mf_index row)
{
    return is_diagonally_dominant(matrix, row, FLOW) && is_diagonally_dominant(matrix, row, HEAT);
}

/* The best free neighbour, or else the best that is in an aggregate, or else -1. */
static mf_index strongest_neighbour(const mf_coupled_matrix *matrix, const mf_index *aggregate,
                                    mf_index row)
{
    const mf_sparsity *sparsity = &matrix->sparsity;
    process leading = is_diagonally_dominant(matrix, row, FLOW) ? HEAT : FLOW;
    double strongest = 0, best[2] = {0, 0};
    mf_index partner[2] = {-1, -1};
    for (mf_index k = sparsity->start[row]; k < sparsity->ghost_start[row]; k++) {
        mf_index other = sparsity->column[k];
        double strength = -coefficient(&matrix->entries[k], leading);
        int taken = aggregate[other] != FREE;
        strongest = strength > strongest ? strength : strongest;
        if (aggregate[other] != -1 && strength > best[taken]) {
            best[taken] = strength;
            partner[taken] = other;
        }
    }
    if (best[0] > strength_threshold * strongest)
        return partner[0];
    return best[1] > strength_threshold * strongest ? partner[1] : -1;
}

/* A row with no free strong neighbour joins that neighbour's pair. Returns the number of pairs. */
static mf_index pair_rows(const mf_coupled_matrix *matrix, bool may_leave_out, mf_index *aggregate)
{
    mf_index count = 0, n_rows = matrix->sparsity.n_rows;
    for (mf_index row = 0; row < n_rows; row++)
        aggregate[row] = may_leave_out && needs_no_aggregate(matrix, row) ? -1 : FREE;
    for (mf_index row = 0; row < n_rows; row++) {
        if (aggregate[row] != FREE)
            continue;
        mf_index partner = strongest_neighbour(matrix, aggregate, row);
        aggregate[row] = partner >= 0 && aggregate[partner] != FREE ? aggregate[partner] : count++;
        if (partner >= 0)
            aggregate[partner] = aggregate[row];
    }
    return count;
}

/* For each aggregate, its rows. */
static mf_adjacency list_members(const mf_index *aggregate, mf_index n_fine, mf_index n_coarse)
{
    mf_adjacency members = {mf_alloc((size_t)n_coarse + 2, sizeof(mf_index)),
                            mf_alloc((size_t)n_fine, sizeof(mf_index))};
    for (mf_index row = 0; row < n_fine; row++)
        if (aggregate[row] >= 0)
            members.start[aggregate[row] + 2]++;
    for (mf_index k = 0; k < n_coarse; k++)
        members.start[k + 2] += members.start[k + 1];
    for (mf_index row = 0; row < n_fine; row++)
        if (aggregate[row] >= 0)
            members.item[members.start[aggregate[row] + 1]++] = row;
    return members;
}

/* `place` holds each coarse column's latest entry. One below the row's start is from an earlier
 * row. */
static void build_row_pattern(const mf_sparsity *fine, mf_aggregation *aggregation,
                              const mf_adjacency *members, mf_sparsity *coarse, mf_index row,
                              mf_index *place)
{
    mf_index first = coarse->start[row], count = 0, *columns = coarse->column + first;
    const mf_index *own = mf_row(members, row), *end = mf_row(members, row + 1);
    for (const mf_index *member = own; member < end; member++)
        for (mf_index k = fine->start[*member]; k < fine->start[*member + 1]; k++) {
            mf_index column = aggregation->aggregate[fine->column[k]];
            if (column >= 0 && column != row && place[column] < first) {
                place[column] = first;
                columns[count++] = column;
            }
        }
    mf_sparsity_end_row(coarse, row, mf_sort_unique(columns, count));
    for (mf_index k = 0; k < count; k++)
        place[columns[k]] = first + k;
    for (const mf_index *member = own; member < end; member++)
        for (mf_index k = fine->start[*member]; k < fine->start[*member + 1]; k++) {
            mf_index column = aggregation->aggregate[fine->column[k]];
            if (column >= 0)
                aggregation->target[k] = column == row ? MF_TO_DIAGONAL : place[column];
        }
}

mf_coupled_matrix mf_coarse_pattern(const mf_sparsity *fine, mf_aggregation *aggregation,
                                    mf_index n_rows, mf_index n_ghosts)
{
    size_t n_entries = mf_count_entries(fine), n_columns = (size_t)n_rows + n_ghosts;
    mf_coupled_matrix coarse = {.sparsity = mf_sparsity_new(n_rows, n_ghosts, n_entries)};
    mf_adjacency members = list_members(aggregation->aggregate, fine->n_rows, n_rows);
    mf_index *place = mf_alloc(n_columns, sizeof *place);
    aggregation->target = mf_alloc(n_entries, sizeof *aggregation->target);
    for (size_t k = 0; k < n_columns; k++)
        place[k] = -1;
    for (size_t k = 0; k < n_entries; k++)
        aggregation->target[k] = MF_TO_NOTHING;
    for (mf_index row = 0; row < n_rows; row++)
        build_row_pattern(fine, aggregation, &members, &coarse.sparsity, row, place);
    mf_sparsity_trim(&coarse.sparsity);
    coarse.diagonal = mf_alloc((size_t)n_rows, sizeof(mf_coupling));
    coarse.entries = mf_alloc(mf_count_entries(&coarse.sparsity), sizeof(mf_coupling));
    free(place);
    mf_adjacency_free(&members);
    return coarse;
}

void mf_galerkin_product(const mf_coupled_matrix *fine, const mf_aggregation *aggregation,
                         mf_coupled_matrix *coarse)
{
    memset(coarse->diagonal, 0, (size_t)coarse->sparsity.n_rows * sizeof(mf_coupling));
    memset(coarse->entries, 0, mf_count_entries(&coarse->sparsity) * sizeof(mf_coupling));
    for (mf_index row = 0; row < fine->sparsity.n_rows; row++) {
        if (aggregation->aggregate[row] < 0)
            continue;
        mf_coupling diagonal = fine->diagonal[row];
        for (mf_index k = fine->sparsity.start[row]; k < fine->sparsity.start[row + 1]; k++) {
            if (aggregation->target[k] >= 0)
                mf_coupling_add(&coarse->entries[aggregation->target[k]], 1, fine->entries[k]);
            else if (aggregation->target[k] == MF_TO_DIAGONAL)
                mf_coupling_add(&diagonal, 1, fine->entries[k]);
        }
        mf_coupling_add(&coarse->diagonal[aggregation->aggregate[row]], 1, diagonal);
    }
}

mf_index mf_aggregate_rows(const mf_coupled_matrix *fine, mf_aggregation *aggregation)
{
    mf_index n_rows = fine->sparsity.n_rows, n_ghosts = fine->sparsity.n_ghosts;
    mf_index *aggregate = mf_alloc((size_t)n_rows + n_ghosts, sizeof *aggregate);
    for (mf_index k = 0; k < n_ghosts; k++)
        aggregate[n_rows + k] = -1;
    mf_index count = pair_rows(fine, true, aggregate);
    for (int pass = 1; pass < MOST_PAIRINGS && count * target_coarsening > n_rows; pass++) {
        mf_aggregation so_far = {.aggregate = aggregate};
        mf_coupled_matrix paired = mf_coarse_pattern(&fine->sparsity, &so_far, count, 0);
        mf_galerkin_product(fine, &so_far, &paired);
        mf_index *again = mf_alloc((size_t)count, sizeof *again);
        count = pair_rows(&paired, false, again);
        for (mf_index row = 0; row < n_rows; row++)
            aggregate[row] = aggregate[row] < 0 ? -1 : again[aggregate[row]];
        free(again);
        free(so_far.target);
        mf_coupled_matrix_free(&paired);
    }
    aggregation->aggregate = aggregate;
    return count;
}

void mf_coupled_matrix_free(mf_coupled_matrix *matrix)
{
    mf_sparsity_free(&matrix->sparsity);
    free(matrix->diagonal);
    free(matrix->entries);
}

void mf_aggregation_free(mf_aggregation *aggregation)
{
    free(aggregation->aggregate);
    free(aggregation->target);
}
