#include "flashservice/broker/clients.h"

#include "protocol/base/memory.h"

enum { MAX_CLIENTS = 1024 };

mf_client *mf_clients_find(const mf_clients *clients, const mf_peer *peer)
{
    mf_client *client = TAILQ_FIRST(clients);
    while (client && !mf_peer_equal(&client->peer, peer))
        client = TAILQ_NEXT(client, chain);
    return client;
}

static bool make_room(mf_clients *clients)
{
    size_t count = 0;
    mf_client *idlest = NULL;
    for (mf_client *client = TAILQ_FIRST(clients); client; client = TAILQ_NEXT(client, chain)) {
        count++;
        if (client->count == 0 && (!idlest || client->heard < idlest->heard))
            idlest = client;
    }
    if (count == MAX_CLIENTS && idlest)
        mf_clients_remove(clients, idlest);
    return count < MAX_CLIENTS || idlest;
}

mf_client *mf_clients_hear(mf_clients *clients, const mf_peer *peer, const mf_value *header,
                           double now)
{
    mf_client *client = mf_clients_find(clients, peer);
    if (!client) {
        if (!make_room(clients))
            return NULL;
        client = mf_alloc(1, sizeof *client);
        client->peer = *peer;
        TAILQ_INIT(&client->tickets);
        TAILQ_INSERT_TAIL(clients, client, chain);
    }
    client->heard = now;
    mf_label_read(header, "name", client->name, sizeof client->name);
    mf_label_read(header, "backend", client->backend, sizeof client->backend);
    return client;
}

void mf_clients_remove(mf_clients *clients, mf_client *client)
{
    TAILQ_REMOVE(clients, client, chain);
    free(client);
}
