/* A twisted ordering: the grid's own order from both ends, towards a separator in the middle.
 * Unlike block Jacobi it drops no coupling. It is used whatever the number of threads, so that the
 * results do not depend on that.
 *
 * Each part is then sorted from upwind to downwind, by depth-first search. With
 *
 *     c_ij = the mean over h and z of the diagonal of -A_ii^-1 A_ij,
 *
 * j is upwind of i if c_ij - c_ji is above a threshold: where advection outweighs accumulation and
 * conduction. Cycles, as in counter-current flow, are broken arbitrarily. */
#include "flowsolver/linear/cpr/ordering.h"

#include <math.h>

#include "flowsolver/base/block.h"
#include "protocol/base/memory.h"

enum { LEAST_ROWS_TO_HALVE = 4000 };
static const double least_advection = 0.1;
/* ILU is exact on lines of tightly coupled cells, as in thin layers, but only in their own order.
 * A cell stays in place if its two largest couplings by pressure have this share of them all. */
static const double line_share = 0.97;

typedef struct {
    const mf_sparsity *at;
    unsigned char *part;
    bool *stays;
    float *influence; /* c, for each entry */
    /* For each cell, one more than the entries that have been followed; 0 until it is reached. */
    mf_index *progress;
} search;

static void split(const mf_sparsity *at, unsigned char *part)
{
    mf_index middle = at->n_rows < LEAST_ROWS_TO_HALVE ? at->n_rows : at->n_rows / 2;
    for (mf_index cell = 0; cell < at->n_rows; cell++)
        part[cell] = cell < middle ? MF_FIRST_HALF : MF_SECOND_HALF;
    for (mf_index cell = 0; cell < at->n_rows; cell++)
        for (mf_index k = at->start[cell]; k < at->ghost_start[cell]; k++)
            if ((cell < middle) != (at->column[k] < middle))
                part[cell < middle ? at->column[k] : cell] = MF_SEPARATOR;
}

MF_INLINE bool is_in_a_line(const mf_sparsified *sparsified, mf_index cell, int n)
{
    double sum = 0, largest = 0, second = 0;
    for (mf_index k = sparsified->sparsity.start[cell]; k < sparsified->sparsity.start[cell + 1];
         k++) {
        double coupling = 0;
        for (int i = 0; i < n - 1; i++)
            coupling -= mf_sparsified_block(sparsified, k, n)[i];
        coupling = fabs(coupling);
        sum += coupling;
        second = coupling > largest ? largest : coupling > second ? coupling : second;
        largest = coupling > largest ? coupling : largest;
    }
    return largest + second > line_share * sum;
}

MF_INLINE void weigh_row(const mf_sparsified *sparsified, const search *job, mf_index cell, int n)
{
    job->stays[cell] = is_in_a_line(sparsified, cell, n);
    const float *diagonal = mf_single_diagonal(sparsified->single, cell, n);
    double own[MF_MAX_X * MF_MAX_X], inverse[MF_MAX_X * MF_MAX_X];
    for (int e = 0; e < n * n; e++)
        own[e] = diagonal[e];
    mf_invert_block(own, n, inverse);
    for (mf_index k = sparsified->sparsity.start[cell]; k < sparsified->sparsity.ghost_start[cell];
         k++) {
        const float *block = mf_sparsified_block(sparsified, k, n);
        double trace = 0;
        for (int j = 1; j < n; j++)
            for (int i = 0; i < n; i++)
                trace -= inverse[i * n + j] * block[j * n + i];
        job->influence[k] = (float)(trace / (n - 1));
    }
}

static bool must_come_first(const search *job, mf_index cell, mf_index entry)
{
    const mf_sparsity *at = job->at;
    mf_index other = at->column[entry];
    if (job->part[other] != job->part[cell] || job->progress[other] > 0 || job->stays[cell])
        return false;
    mf_index back = mf_find_entry(at, at->start[other], at->ghost_start[other], cell);
    return job->influence[entry] - (back < 0 ? 0 : job->influence[back]) > least_advection;
}

/* Appends `root` to `order`, after all that is upwind of it. Returns the new end. */
static mf_index *append_from(const search *job, mf_index root, mf_index *path, mf_index *order)
{
    path[0] = root;
    job->progress[root] = 1;
    for (mf_index depth = 1; depth > 0;) {
        mf_index cell = path[depth - 1], k = job->at->start[cell] + job->progress[cell]++ - 1;
        if (k == job->at->ghost_start[cell]) {
            *order++ = path[--depth];
        } else if (must_come_first(job, cell, k)) {
            path[depth++] = job->at->column[k];
            job->progress[job->at->column[k]] = 1;
        }
    }
    return order;
}

static void order_parts(const search *job, mf_ilu_ordering *ordering)
{
    mf_index n_rows = job->at->n_rows, *end = ordering->cell;
    mf_index *path = mf_alloc((size_t)n_rows, sizeof *path);
    for (int part = 0; part < MF_PARTS; part++) {
        for (mf_index k = 0; k < n_rows; k++) {
            mf_index root = part == MF_SECOND_HALF ? n_rows - 1 - k : k;
            if (job->part[root] == part && job->progress[root] == 0)
                end = append_from(job, root, path, end);
        }
        ordering->first[part + 1] = (mf_index)(end - ordering->cell);
    }
    free(path);
}

mf_ilu_ordering mf_ilu_ordering_new(const mf_sparsified *sparsified)
{
    const mf_sparsity *at = &sparsified->sparsity;
    size_t n_rows = (size_t)at->n_rows;
    mf_ilu_ordering ordering = {.cell = mf_alloc(n_rows, sizeof(mf_index)),
                                .row = mf_alloc(n_rows, sizeof(mf_index))};
    search job = {at, mf_alloc(n_rows, 1), mf_alloc(n_rows, sizeof(bool)),
                  mf_alloc(mf_count_entries(at), sizeof(float)),
                  mf_alloc(n_rows, sizeof(mf_index))};
    split(at, job.part);
#pragma omp parallel for
    for (mf_index cell = 0; cell < at->n_rows; cell++)
        MF_BY_ORDER(sparsified->block_size, weigh_row, sparsified, &job, cell)
    order_parts(&job, &ordering);
    for (mf_index row = 0; row < at->n_rows; row++)
        ordering.row[ordering.cell[row]] = row;
    free(job.part);
    free(job.stays);
    free(job.influence);
    free(job.progress);
    return ordering;
}

void mf_ilu_ordering_free(mf_ilu_ordering *ordering)
{
    free(ordering->cell);
    free(ordering->row);
}
