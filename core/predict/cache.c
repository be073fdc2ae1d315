#include "core/predict/cache.h"

typedef struct {
    void *shared;
    GDestroyNotify unref;
} Held;

typedef struct {
    GArray *held;
    void *value;
    GDestroyNotify free_value;
    int idle, most_idle; /* sweeps since its last use */
} Entry;

struct QlCache {
    GHashTable *entries; /* GBytes to Entry */
};

QlCacheKey ql_cache_key(const char *purpose)
{
    QlCacheKey key = {g_byte_array_new(), g_array_new(FALSE, FALSE, sizeof(Held))};
    ql_cache_key_add_bytes(&key, purpose, strlen(purpose) + 1);
    return key;
}

void ql_cache_key_add_bytes(QlCacheKey *key, const void *bytes, size_t size)
{
    g_byte_array_append(key->bytes, bytes, (guint)size);
}

void ql_cache_key_add_object(QlCacheKey *key, const void *shared, GDestroyNotify unref)
{
    Held held = {(void *)shared, unref};
    ql_cache_key_add_bytes(key, &shared, sizeof shared);
    if (shared)
        g_array_append_val(key->objects, held);
}

void ql_cache_key_add_key(QlCacheKey *key, const QlCacheKey *other)
{
    ql_cache_key_add_bytes(key, other->bytes->data, other->bytes->len);
    g_array_append_vals(key->objects, other->objects->data, other->objects->len);
}

void ql_cache_key_clear(QlCacheKey *key)
{
    g_byte_array_unref(key->bytes);
    g_array_unref(key->objects);
}

static void free_entry(void *data)
{
    Entry *entry = data;
    for (guint i = 0; i < entry->held->len; i++)
        g_array_index(entry->held, Held, i).unref(g_array_index(entry->held, Held, i).shared);
    g_array_unref(entry->held);
    entry->free_value(entry->value);
    g_free(entry);
}

QlCache *ql_cache_new(void)
{
    QlCache *cache = g_new(QlCache, 1);
    cache->entries =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, free_entry);
    return cache;
}

void ql_cache_free(QlCache *cache)
{
    g_hash_table_unref(cache->entries);
    g_free(cache);
}

void *ql_cache_find(QlCache *cache, const QlCacheKey *key)
{
    g_autoptr(GBytes) bytes = g_bytes_new_static(key->bytes->data, key->bytes->len);
    Entry *entry = g_hash_table_lookup(cache->entries, bytes);
    if (!entry)
        return NULL;
    entry->idle = 0;
    return entry->value;
}

static void *keep(QlCache *cache, const QlCacheKey *key, Entry kept)
{
    Entry *entry = g_memdup2(&kept, sizeof kept);
    entry->held = g_array_copy(key->objects);
    for (guint i = 0; i < entry->held->len; i++)
        g_atomic_rc_box_acquire(g_array_index(entry->held, Held, i).shared);
    g_hash_table_insert(cache->entries, g_bytes_new(key->bytes->data, key->bytes->len), entry);
    return entry->value;
}

void *ql_cache_keep(QlCache *cache, const QlCacheKey *key, void *value, GDestroyNotify free_value)
{
    g_return_val_if_fail(cache && key && free_value, NULL);
    return keep(cache, key, (Entry){.value = value, .free_value = free_value, .most_idle = 1});
}

void *ql_cache_keep_longer(QlCache *cache, const QlCacheKey *key, void *value, GDestroyNotify free_value)
{
    g_return_val_if_fail(cache && key && free_value, NULL);
    return keep(cache, key, (Entry){.value = value, .free_value = free_value, .most_idle = 100});
}

static gboolean is_stale(void *key, void *value, void *data)
{
    Entry *entry = value;
    return ++entry->idle > entry->most_idle;
}

void ql_cache_sweep(QlCache *cache)
{
    g_hash_table_foreach_remove(cache->entries, is_stale, NULL);
}
