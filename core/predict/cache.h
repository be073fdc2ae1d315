/* Remembers what a drag does not change. A cache belongs to one thread. */
#pragma once

#include "core/base.h"

typedef struct QlCache QlCache;

/*
 * What a value was made from. Shared objects count by identity; the cache holds a reference to each, so that
 * no other object can take its address while the entry lives.
 */
typedef struct {
    GByteArray *bytes;
    GArray *objects;
} QlCacheKey;

/* `purpose` is a string literal that tells kinds of value apart. */
QlCacheKey ql_cache_key(const char *purpose);
void ql_cache_key_add_bytes(QlCacheKey *key, const void *bytes, size_t size);
void ql_cache_key_add_object(QlCacheKey *key, const void *shared, GDestroyNotify unref);
/* Appends all that `other` is made of. */
void ql_cache_key_add_key(QlCacheKey *key, const QlCacheKey *other);
void ql_cache_key_clear(QlCacheKey *key);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(QlCacheKey, ql_cache_key_clear)

QlCache *ql_cache_new(void);
void ql_cache_free(QlCache *cache);

/* Values stay valid until the second ql_cache_sweep() after their last use. */
void *ql_cache_find(QlCache *cache, const QlCacheKey *key);
void *ql_cache_keep(QlCache *cache, const QlCacheKey *key, void *value, GDestroyNotify free_value);
/* For a small value, which then outlives a hundred sweeps. */
void *ql_cache_keep_longer(QlCache *cache, const QlCacheKey *key, void *value, GDestroyNotify free_value);

/* Drops what has not been used since the previous sweep. */
void ql_cache_sweep(QlCache *cache);
