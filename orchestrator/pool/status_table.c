#include "orchestrator/pool/status_table.h"

#include <string.h>

#include "orchestrator/run/progress.h"
#include "protocol/base/text.h"

enum { WIDEST_NAME = 80 };

static double number(const mf_value *map, const char *key)
{
    return mf_find_real(map, key, 0);
}

static int name_width(const mf_value *list)
{
    size_t width = strlen("WORKER");
    for (size_t i = 0; i < list->count; i++) {
        size_t length = strlen(mf_find_text(list->items[i], "name", ""));
        width = length > width ? length : width;
    }
    return width < WIDEST_NAME ? (int)width : WIDEST_NAME;
}

static void print_workers(const mf_value *workers, FILE *out)
{
    int width = name_width(workers);
    fprintf(out, "\n%-*s  THREADS  HELD   BATCHES         CELLS    CELLS/S  BACKENDS\n", width,
            "WORKER");
    for (size_t i = 0; i < workers->count; i++) {
        const mf_value *worker = workers->items[i];
        fprintf(out, "%-*s  %7.0f  %4.0f  %8.0f  %12.0f  %9.0f ", width,
                mf_find_text(worker, "name", "-"), number(worker, "threads"),
                number(worker, "held"), number(worker, "batches"), number(worker, "cells"),
                number(worker, "cells_per_second"));
        const mf_value *backends = mf_find_kind(worker, "backends", MF_LIST);
        for (size_t j = 0; backends && j < backends->count; j++)
            fprintf(out, " %s", backends->items[j]->text ? backends->items[j]->text : "?");
        fputc('\n', out);
    }
}

static void print_clients(const mf_value *clients, FILE *out)
{
    int width = name_width(clients);
    fprintf(out, "\n%-*s  WAITING  HELD         CELLS  BACKEND\n", width, "CLIENT");
    for (size_t i = 0; i < clients->count; i++) {
        const mf_value *client = clients->items[i];
        const char *backend = mf_find_text(client, "backend", "");
        fprintf(out, "%-*s  %7.0f  %4.0f  %12.0f  %s\n", width, mf_find_text(client, "name", "-"),
                number(client, "waiting"), number(client, "held"), number(client, "cells"),
                *backend ? backend : "(default)");
    }
}

void mf_status_table(const mf_value *status, FILE *out)
{
    const mf_value *workers = mf_find(status, "workers"), *clients = mf_find(status, "clients");
    const mf_value *queue = mf_find(status, "queue"), *done = mf_find(status, "throughput");
    char uptime[MF_NUMBER_SIZE];
    fprintf(out, "uptime      %s\nworkers     %zu\nclients     %zu\n",
            mf_duration_text(number(status, "uptime"), uptime), workers->count, clients->count);
    fprintf(out, "queue       %.0f waiting, %.0f held by workers, %.1f MB\n",
            number(queue, "waiting"), number(queue, "held"), number(queue, "bytes") / 1e6);
    fprintf(out, "throughput  %.0f cells/s; so far %.0f cells in %.0f batches, %.0f resent\n",
            number(done, "cells_per_second"), number(done, "cells"), number(done, "batches"),
            number(done, "resent"));
    if (workers->count)
        print_workers(workers, out);
    if (clients->count)
        print_clients(clients, out);
}
