#include "core/project/recovery.h"

#include "core/project/project_file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

#define SUFFIX ".quietline"

struct QlRecovery {
    char *path;      /* of the project */
    char *lock_path; /* holds the URI of the origin */
    int lock;        /* -1 until there is something to guard */
    bool closed;
    GMutex mutex;
};

static QlRecovery *new_slot(const char *folder, const char *name)
{
    QlRecovery *recovery = g_new0(QlRecovery, 1);
    recovery->path = g_build_filename(folder, name, NULL);
    recovery->lock_path = g_strconcat(recovery->path, ".lock", NULL);
    recovery->lock = -1;
    g_mutex_init(&recovery->mutex);
    return recovery;
}

QlRecovery *ql_recovery_new(const char *folder)
{
    g_autofree char *id = g_uuid_string_random(), *name = g_strconcat(id, SUFFIX, NULL);
    return new_slot(folder, name);
}

static void unlock(QlRecovery *recovery)
{
    if (recovery->lock >= 0)
        close(recovery->lock);
    recovery->lock = -1;
}

/* The system drops the lock when its process ends, however it ends. */
static bool take_lock(QlRecovery *recovery)
{
    if (recovery->lock >= 0)
        return true;
    recovery->lock = g_open(recovery->lock_path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (recovery->lock >= 0 && flock(recovery->lock, LOCK_EX | LOCK_NB) != 0)
        unlock(recovery);
    return recovery->lock >= 0;
}

QlRecovery *ql_recovery_claim(const char *folder)
{
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autoptr(QlRecovery) recovery = new_slot(folder, name);
        if (g_str_has_suffix(name, SUFFIX) && take_lock(recovery))
            return g_steal_pointer(&recovery);
    }
    return NULL;
}

void ql_recovery_free(QlRecovery *recovery)
{
    if (!recovery)
        return;
    unlock(recovery);
    g_mutex_clear(&recovery->mutex);
    g_free(recovery->path);
    g_free(recovery->lock_path);
    g_free(recovery);
}

bool ql_recovery_store(QlRecovery *recovery, const QlProject *project, GFile *origin, GError **error)
{
    g_autofree char *text = ql_project_serialise(project, NULL);
    g_autofree char *uri = origin ? g_file_get_uri(origin) : g_strdup(""),
                    *folder = g_path_get_dirname(recovery->path);
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&recovery->mutex);
    if (recovery->closed)
        return true;
    if (g_mkdir_with_parents(folder, 0700) != 0 || !take_lock(recovery) || ftruncate(recovery->lock, 0) != 0 ||
        pwrite(recovery->lock, uri, strlen(uri), 0) < 0)
        return ql_fail_at(error, folder, 0, "%s", g_strerror(errno));
    return g_file_set_contents(recovery->path, text, -1, error);
}

QlProject *ql_recovery_load(QlRecovery *recovery, GFile **origin, GError **error)
{
    g_autoptr(GFile) location = g_file_new_for_path(recovery->path);
    g_autofree char *uri = NULL;
    *origin =
        g_file_get_contents(recovery->lock_path, &uri, NULL, NULL) && *uri ? g_file_new_for_uri(uri) : NULL;
    QlProject *project = ql_project_load(location, QL_DATA_AS_SAVED, error);
    if (!project) {
        /* Set aside, not deleted: it may be all that is left, but must not be offered at every start. */
        g_autofree char *aside = g_strconcat(recovery->path, ".unreadable", NULL);
        (void)g_rename(recovery->path, aside);
    }
    return project;
}

void ql_recovery_discard(QlRecovery *recovery, bool for_good)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&recovery->mutex);
    recovery->closed |= for_good;
    if (recovery->lock < 0)
        return;
    (void)g_unlink(recovery->path);
    (void)g_unlink(recovery->lock_path);
    unlock(recovery);
}
