#include "flashservice/broker/roster.h"

#include <string.h>

#include "protocol/base/memory.h"
#include "protocol/flash/messages.h"
#include "protocol/flash/plugins.h"
#include "protocol/settings/settings.h"

enum { MAX_WORKERS = 4096, MAX_BACKENDS = 64, MAX_SLOTS = 64, DEFAULT_SLOTS = 2 };

static bool are_names(const mf_value *list, size_t least, size_t most)
{
    if (!list || list->kind != MF_LIST || list->count < least || list->count > most)
        return false;
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i]->kind != MF_TEXT || !mf_is_name(list->items[i]->text))
            return false;
    return true;
}

static bool read_count(const mf_value *join, const char *key, int high, int64_t *count,
                       mf_error *error)
{
    if (mf_find(join, key))
        *count = mf_find_integer(join, key, 0);
    return (*count >= 1 && *count <= high) ||
           mf_fail(error, MF_FAILED, "'%s' must be from 1 to %d", key, high);
}

bool mf_roster_add(mf_roster *roster, const mf_peer *peer, const mf_value *join, double now,
                   mf_error *error)
{
    mf_member joined = {.peer = *peer,
                        .name = "unnamed",
                        .heard = now,
                        .has_default = mf_find_flag(join, "default", false),
                        .threads = 1,
                        .slots = DEFAULT_SLOTS};
    const mf_value *backends = mf_find_kind(join, "backends", MF_LIST);
    if (!are_names(backends, 1, MAX_BACKENDS))
        return mf_fail(error, MF_FAILED, "'backends' must list 1 to %d names", MAX_BACKENDS);
    const mf_value *plugins = mf_find(join, "plugins");
    const mf_value *faults = mf_find_kind(join, "plugin_faults", MF_MAP);
    if (plugins && !are_names(plugins, 0, MF_MAX_PLUGINS))
        return mf_fail(error, MF_FAILED, "'plugins' must list at most %d names", MF_MAX_PLUGINS);
    if (!read_count(join, "threads", MF_MAX_THREADS, &joined.threads, error) ||
        !read_count(join, "slots", MAX_SLOTS, &joined.slots, error))
        return false;
    if (roster->count == MAX_WORKERS)
        return mf_fail(error, MF_FAILED, "the pool is full, with %d workers", MAX_WORKERS);
    mf_label_read(join, "name", joined.name, sizeof joined.name);
    joined.loans = mf_alloc((size_t)joined.slots, sizeof *joined.loans);
    joined.backends = mf_value_copy(backends);
    joined.plugins = plugins ? mf_value_copy(plugins) : mf_value_new(MF_LIST);
    joined.plugin_faults = faults ? mf_value_copy(faults) : NULL;
    roster->members =
        mf_grow(roster->members, &roster->capacity, roster->count + 1, sizeof(mf_member *));
    roster->members[roster->count++] = memcpy(mf_alloc(1, sizeof joined), &joined, sizeof joined);
    return true;
}

static void free_member(mf_member *member)
{
    mf_value_free(member->backends);
    mf_value_free(member->plugins);
    mf_value_free(member->plugin_faults);
    free(member->loans);
    free(member);
}

void mf_roster_remove(mf_roster *roster, mf_member *member)
{
    size_t place = 0;
    while (roster->members[place] != member)
        place++;
    roster->members[place] = roster->members[--roster->count];
    free_member(member);
}

void mf_roster_clear(mf_roster *roster)
{
    for (size_t i = 0; i < roster->count; i++)
        free_member(roster->members[i]);
    free(roster->members);
    *roster = (mf_roster){0};
}

mf_member *mf_roster_find(const mf_roster *roster, const mf_peer *peer)
{
    for (size_t i = 0; i < roster->count; i++)
        if (mf_peer_equal(&roster->members[i]->peer, peer))
            return roster->members[i];
    return NULL;
}

bool mf_roster_has_room(const mf_roster *roster)
{
    for (size_t i = 0; i < roster->count; i++)
        if (roster->members[i]->held < roster->members[i]->slots)
            return true;
    return false;
}

static bool lists(const mf_value *names, const char *name)
{
    for (size_t i = 0; i < names->count; i++)
        if (strcmp(names->items[i]->text, name) == 0)
            return true;
    return false;
}

bool mf_roster_can_route(const mf_value *request)
{
    const mf_value *backend = mf_find(request, "backend"), *plugins = mf_find(request, "plugins");
    if (plugins && (plugins->kind != MF_LIST || plugins->count > MF_MAX_PLUGINS))
        return false;
    for (size_t i = 0; plugins && i < plugins->count; i++)
        if (plugins->items[i]->kind != MF_TEXT)
            return false;
    return !backend || backend->kind == MF_TEXT;
}

static bool has_backend(const mf_member *member, const mf_value *request)
{
    const char *backend = mf_find_text(request, "backend", NULL);
    return backend ? lists(member->backends, backend) : member->has_default;
}

/* The first of the request's plugins that the member lacks, or NULL. */
static const char *missing_plugin(const mf_member *member, const mf_value *request)
{
    const mf_value *plugins = mf_find(request, "plugins");
    for (size_t i = 0; plugins && i < plugins->count; i++)
        if (!lists(member->plugins, plugins->items[i]->text))
            return plugins->items[i]->text;
    return NULL;
}

bool mf_member_serves(const mf_member *member, const mf_value *request)
{
    return has_backend(member, request) && !missing_plugin(member, request);
}

mf_offer mf_roster_offer(const mf_roster *roster, const mf_value *request)
{
    mf_offer offer = {0};
    for (size_t i = 0; i < roster->count; i++)
        if (mf_member_serves(roster->members[i], request)) {
            offer.workers++;
            offer.threads += roster->members[i]->threads;
        }
    return offer;
}

/* Every name on offer, once, as a list that the caller frees. */
static mf_value *gather(const mf_roster *roster, bool plugins)
{
    mf_value *names = mf_value_new(MF_LIST);
    for (size_t i = 0; i < roster->count; i++) {
        const mf_value *own = plugins ? roster->members[i]->plugins : roster->members[i]->backends;
        for (size_t j = 0; j < own->count && names->count < MAX_BACKENDS; j++)
            if (!lists(names, own->items[j]->text))
                mf_push(names, mf_value_copy(own->items[j]));
    }
    return names;
}

static void append_names(mf_error *error, const char *opening, const mf_value *names)
{
    for (size_t i = 0; i < names->count; i++)
        mf_append(error->text, sizeof error->text, "%s%s", i ? ", " : opening,
                  names->items[i]->text);
}

/* Returns the plugin that is lacking, or NULL if it is the backend. */
static const char *explain(const mf_roster *roster, const mf_value *request, mf_error *error)
{
    const char *backend = mf_find_text(request, "backend", NULL), *plugin = NULL, *fault = NULL;
    for (size_t i = 0; i < roster->count && !fault; i++)
        if (has_backend(roster->members[i], request)) {
            plugin = missing_plugin(roster->members[i], request);
            fault = mf_find_text(roster->members[i]->plugin_faults, plugin, NULL);
        }
    if (fault)
        mf_error_set(error, MF_BAD_INPUT, "cannot load the plugin: %.600s", fault);
    else if (plugin)
        mf_error_set(error, MF_BAD_INPUT, "no worker was started with the plugin '%.64s'", plugin);
    else if (backend)
        mf_error_set(error, MF_BAD_INPUT, "no worker has the backend '%.64s'", backend);
    else
        mf_error_set(error, MF_BAD_INPUT, "no backend is named, and no worker has a default");
    return plugin;
}

void mf_roster_refuse(const mf_roster *roster, const mf_value *request, int64_t id,
                      mf_message *refusal)
{
    mf_error error;
    const char *plugin = explain(roster, request, &error);
    mf_value *backends = gather(roster, false), *plugins = gather(roster, true);
    append_names(&error, "; the pool offers ", backends);
    append_names(&error, ", and the plugins ", plugins);
    if (plugin && plugins->count == 0)
        mf_append(error.text, sizeof error.text, ", and no plugins");
    mf_value *header = mf_refusal_start(refusal, id, "no_backend", &error);
    mf_put(header, "offered", backends);
    mf_put(header, "offered_plugins", plugins);
    if (plugin)
        mf_put(header, "plugin", mf_value_text(plugin));
}
