#include "flowsolver/grid/ordering.h"

#include "protocol/base/memory.h"

/* Each breadth-first search starts where the last one ended, so the final one starts at a
 * pseudo-peripheral node. */
enum { SWEEPS = 3 };

static int degree(const mf_adjacency *graph, mf_index node)
{
    int count = 0;
    for (mf_index k = graph->start[node]; k < graph->start[node + 1]; k++)
        count += graph->item[k] >= 0;
    return count;
}

/* Breadth first, each node's neighbours by rising degree. Returns how many nodes it reached. */
static mf_index sweep(const mf_adjacency *graph, mf_index root, char *visits, mf_index *queue)
{
    char visit = ++visits[root];
    mf_index count = 1;
    queue[0] = root;
    for (mf_index head = 0; head < count; head++) {
        mf_index first_child = count;
        for (mf_index k = graph->start[queue[head]]; k < graph->start[queue[head] + 1]; k++) {
            mf_index node = graph->item[k];
            if (node < 0 || visits[node] == visit)
                continue;
            visits[node] = visit;
            mf_index place = count++;
            for (; place > first_child && degree(graph, queue[place - 1]) > degree(graph, node);
                 place--)
                queue[place] = queue[place - 1];
            queue[place] = node;
        }
    }
    return count;
}

mf_index mf_order_by_bandwidth(const mf_adjacency *graph, mf_index count, mf_index *order)
{
    char *visits = mf_alloc(count, sizeof *visits);
    mf_index placed = 0, pieces = 0;
    for (mf_index seed = 0; seed < count; seed++) {
        if (visits[seed])
            continue;
        mf_index root = seed, size = 0;
        for (int i = 0; i < SWEEPS; i++) {
            size = sweep(graph, root, visits, order + placed);
            root = order[placed + size - 1];
        }
        placed += size;
        pieces++;
    }
    for (mf_index i = 0; i < count / 2; i++) {
        mf_index node = order[i];
        order[i] = order[count - 1 - i];
        order[count - 1 - i] = node;
    }
    free(visits);
    return pieces;
}
