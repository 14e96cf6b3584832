#include "flowsolver/base/threads.h"

#include <omp.h>
#include <string.h>
#include <unistd.h>

#include "flowsolver/base/ranks.h"
#include "protocol/base/memory.h"

/* With fewer, waking a thread costs more than it saves. */
enum { LEAST_CELLS_PER_THREAD = 2000, MOST_THREADS = 1024, HOST_NAME_SIZE = 256 };

static int count_ranks_on_host(void)
{
    char host[HOST_NAME_SIZE] = "";
    gethostname(host, sizeof host - 1);
    char *hosts = mf_ranks_gather(host, sizeof host);
    int others = 0;
    for (int rank = 0; rank < mf_rank_count(); rank++)
        others += rank != mf_rank() && strcmp(hosts + rank * sizeof host, host) == 0;
    free(hosts);
    return 1 + others;
}

void mf_threads_choose(mf_index n_cells)
{
    int cores = omp_get_num_procs() / count_ranks_on_host();
    int useful = n_cells / LEAST_CELLS_PER_THREAD, threads = cores < useful ? cores : useful;
    /* The runtime has read this only if it was set before the program began. */
    const char *given = getenv("OMP_NUM_THREADS");
    long wanted = given ? strtol(given, NULL, 10) : 0;
    if (wanted > 0)
        threads = wanted < MOST_THREADS ? (int)wanted : MOST_THREADS;
    omp_set_num_threads(threads > 1 ? threads : 1);
}
