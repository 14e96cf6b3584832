#include "protocol/wire/keys.h"

#include <stdlib.h>

#include "protocol/wire/endpoint.h"

static const char OWN_VARIABLE[] = "MOFETTE_KEY", POOL_VARIABLE[] = "MOFETTE_POOL_KEY";

static const char *or_variable(const char *given, const char *name)
{
    const char *value = getenv(name);
    return !given && value && *value ? value : given;
}

mf_keys mf_keys_to_connect(mf_keys given)
{
    if (!given.insecure) {
        given.key = or_variable(given.key, OWN_VARIABLE);
        given.pool_key = or_variable(given.pool_key, POOL_VARIABLE);
    }
    return given;
}

mf_keys mf_keys_to_bind(mf_keys given)
{
    if (!given.insecure && given.allow)
        given.key = or_variable(given.key, OWN_VARIABLE);
    return given;
}

void mf_keys_forget_defaults(void)
{
    unsetenv(OWN_VARIABLE);
    unsetenv(POOL_VARIABLE);
}

static bool may_go_without(const mf_keys *keys, const char *endpoint, const char *options,
                           mf_error *error)
{
    return keys->insecure || mf_endpoint_is_local(endpoint) ||
           mf_fail(error, MF_BAD_INPUT,
                   "%s is beyond the loopback and needs keys: make them with 'mofette keygen' and "
                   "give %s, or give --insecure on a network where everybody is trusted",
                   endpoint, options);
}

bool mf_keys_suffice_to_connect(const mf_keys *keys, const char *endpoint, mf_error *error)
{
    if (!mf_endpoint_check(endpoint, error))
        return false;
    if (keys->key && !keys->pool_key)
        return mf_fail(error, MF_BAD_INPUT,
                       "the key %s needs --pool-key FILE or %s: the pool's .pub file", keys->key,
                       POOL_VARIABLE);
    if (keys->pool_key && !keys->key)
        return mf_fail(error, MF_BAD_INPUT,
                       "the pool key %s needs --key FILE or %s: your own, from 'mofette keygen'",
                       keys->pool_key, OWN_VARIABLE);
    return keys->key || may_go_without(keys, endpoint, "--key FILE and --pool-key FILE", error);
}

bool mf_keys_suffice_to_bind(const mf_keys *keys, const char *endpoint, mf_error *error)
{
    if (!mf_endpoint_check(endpoint, error))
        return false;
    if (keys->allow && !keys->key)
        return mf_fail(error, MF_BAD_INPUT,
                       "--allow needs --key FILE: the pool's own, from 'mofette keygen'");
    if (keys->key && !keys->allow && !keys->insecure)
        return mf_fail(error, MF_BAD_INPUT,
                       "--key needs --allow FILE|FOLDER, the public keys to admit, or --insecure "
                       "to admit any key");
    return keys->key || may_go_without(keys, endpoint, "--key FILE and --allow FILE|FOLDER", error);
}

static size_t add_option(const char **words, size_t count, const char *name, const char *value)
{
    if (value) {
        words[count++] = name;
        words[count++] = value;
    }
    return count;
}

size_t mf_keys_words(const mf_keys *keys, const char **words)
{
    size_t count = add_option(words, 0, "--key", keys->key);
    count = add_option(words, count, "--pool-key", keys->pool_key);
    count = add_option(words, count, "--allow", keys->allow);
    if (keys->insecure)
        words[count++] = "--insecure";
    return count;
}

void mf_keys_put(mf_value *header, const mf_keys *keys)
{
    if (keys->key)
        mf_put(header, "key_file", mf_value_text(keys->key));
    if (keys->pool_key)
        mf_put(header, "pool_key_file", mf_value_text(keys->pool_key));
    if (keys->insecure)
        mf_put(header, "insecure", mf_value_flag(true));
}

mf_keys mf_keys_find(const mf_value *header)
{
    return (mf_keys){.key = mf_find_text(header, "key_file", NULL),
                     .pool_key = mf_find_text(header, "pool_key_file", NULL),
                     .insecure = mf_find_flag(header, "insecure", false)};
}
