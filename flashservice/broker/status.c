#include "flashservice/broker/status.h"

static void put_count(mf_value *map, const char *key, size_t count)
{
    mf_put(map, key, mf_value_integer((int64_t)count));
}

static void put_work(mf_value *map, const mf_work *work, double now)
{
    mf_put(map, "batches", mf_value_integer(work->batches));
    mf_put(map, "cells", mf_value_integer(work->cells));
    mf_put(map, "cells_per_second", mf_value_real(mf_meter_read(&work->rate, now)));
}

static void put_worker(mf_value *map, const mf_member *member, double now)
{
    mf_put(map, "name", mf_value_text(member->name));
    mf_put(map, "backends", mf_value_copy(member->backends));
    mf_put(map, "threads", mf_value_integer(member->threads));
    mf_put(map, "held", mf_value_integer(member->held));
    put_work(map, &member->work, now);
}

static void put_client(mf_value *map, const mf_client *client)
{
    mf_put(map, "name", mf_value_text(client->name));
    mf_put(map, "backend", mf_value_text(client->backend));
    put_count(map, "waiting", client->count - client->held);
    put_count(map, "held", client->held);
    mf_put(map, "cells", mf_value_integer(client->cells));
}

void mf_broker_status_write(const mf_broker *broker, mf_value *header)
{
    mf_put(header, "uptime", mf_value_real(broker->now - broker->started));
    mf_value *workers = mf_put(header, "workers", mf_value_new(MF_LIST));
    for (size_t i = 0; i < broker->roster.count; i++)
        put_worker(mf_push(workers, mf_value_new(MF_MAP)), broker->roster.members[i], broker->now);
    mf_value *clients = mf_put(header, "clients", mf_value_new(MF_LIST));
    for (const mf_client *client = TAILQ_FIRST(&broker->queue.clients); client;
         client = TAILQ_NEXT(client, chain))
        put_client(mf_push(clients, mf_value_new(MF_MAP)), client);
    mf_value *queue = mf_put(header, "queue", mf_value_new(MF_MAP));
    put_count(queue, "waiting", broker->queue.count - broker->queue.held);
    put_count(queue, "held", broker->queue.held);
    put_count(queue, "bytes", broker->queue.bytes);
    mf_value *throughput = mf_put(header, "throughput", mf_value_new(MF_MAP));
    put_work(throughput, &broker->work, broker->now);
    mf_put(throughput, "resent", mf_value_integer(broker->resent));
}
