#include "core/io/writing.h"

#include "core/io/text.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <unistd.h>

static bool fail_with_errno(GError **cause)
{
    g_set_error_literal(cause, G_IO_ERROR, g_io_error_from_errno(errno), g_strerror(errno));
    return false;
}

static bool write_whole(const char *path, const char *contents, size_t length, int mode, GError **cause)
{
    return g_file_set_contents_full(path, contents, (gssize)length,
                                    G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE, mode, cause);
}

/* A rename would part the file from its other names. A whole copy lies beside it until it is done. */
static bool write_in_place(const char *path, const char *contents, size_t length, GError **cause)
{
    g_autofree char *spare = g_strdup_printf("%s.%08x.saving", path, g_random_int());
    if (!write_whole(spare, contents, length, 0600, cause))
        return false;
    int descriptor = g_open(path, O_WRONLY | O_CLOEXEC, 0);
    size_t done = 0;
    for (ssize_t count;
         descriptor >= 0 && done < length && (count = write(descriptor, contents + done, length - done)) > 0;)
        done += (size_t)count;
    bool is_whole = (descriptor >= 0 && done == length && ftruncate(descriptor, (off_t)length) == 0 &&
                     fsync(descriptor) == 0) ||
                    fail_with_errno(cause);
    if (descriptor >= 0)
        close(descriptor);
    if (is_whole || descriptor < 0)
        (void)g_unlink(spare);
    return is_whole;
}

static bool replace_regular(const char *path, const GStatBuf *old, const char *contents, size_t length,
                            GError **cause)
{
    g_autofree char *target = realpath(path, NULL);
    if (!target)
        return fail_with_errno(cause);
    if (old->st_nlink > 1 || old->st_uid != geteuid())
        return write_in_place(target, contents, length, cause);
    if (!write_whole(target, contents, length, 0600, cause))
        return false;
    /* A file system without groups or modes refuses these, and then has none to lose. */
    if (chown(target, (uid_t)-1, old->st_gid) != 0 || g_chmod(target, old->st_mode & 07777) != 0)
        (void)g_chmod(target, old->st_mode & 0777);
    return true;
}

bool ql_file_replace(GFile *location, const char *contents, size_t length, GError **error)
{
    g_return_val_if_fail(G_IS_FILE(location) && (contents || length == 0), false);
    g_autoptr(GError) cause = NULL;
    const char *path = g_file_peek_path(location);
    GStatBuf old;
    bool is_regular = path && g_stat(path, &old) == 0 && S_ISREG(old.st_mode);
    if (is_regular && (!(old.st_mode & 0222) || g_access(path, W_OK) != 0)) {
        g_autofree char *name = g_file_get_parse_name(location);
        return ql_fail_at(error, name, 0, _("the file is write-protected"));
    }
    bool is_done =
        is_regular ? replace_regular(path, &old, contents, length, &cause)
        : path && g_lstat(path, &old) != 0
            ? write_whole(path, contents, length, 0666, &cause)
            : g_file_replace_contents(location, contents, length, NULL, FALSE, 0, NULL, NULL, &cause);
    if (!is_done)
        ql_fail_with_cause(location, cause, error);
    return is_done;
}

/* NULL unless it is an ordinary file with something in it. */
static char *identity_of(GFile *location)
{
    g_autoptr(GFileInfo) info =
        location ? g_file_query_info(location, "id::file,standard::type,standard::size", 0, NULL, NULL) : NULL;
    return info && g_file_info_get_file_type(info) == G_FILE_TYPE_REGULAR && g_file_info_get_size(info) > 0
               ? g_strdup(g_file_info_get_attribute_string(info, G_FILE_ATTRIBUTE_ID_FILE))
               : NULL;
}

bool ql_location_holds_project(GFile *location)
{
    g_return_val_if_fail(G_IS_FILE(location), false);
    g_autoptr(QlFile) file = ql_file_load(location, NULL);
    g_autoptr(GString) text = file ? ql_text_decode(file, NULL) : NULL;
    return text && text->str[strspn(text->str, " \t\n")] == '{' && strstr(text->str, "\"quietline-");
}

bool ql_check_output(GFile *location, bool is_project, const GPtrArray *inputs, GError **error)
{
    g_return_val_if_fail(G_IS_FILE(location), false);
    g_autofree char *own = identity_of(location), *path = g_file_get_parse_name(location);
    for (guint i = 0; own && inputs && i < inputs->len; i++) {
        g_autofree char *other = identity_of(((const QlFile *)inputs->pdata[i])->location);
        if (g_strcmp0(own, other) == 0)
            return ql_fail_at(error, path, 0, _("this file is one of the inputs; choose another name"));
    }
    /* A project that is damaged can still be saved over. */
    if (!own || (is_project ? g_str_has_suffix(path, ".quietline") || ql_location_holds_project(location)
                            : !ql_location_holds_project(location)))
        return true;
    return ql_fail_at(error, path, 0, "%s",
                      is_project ? _("this file is no project, and is not replaced by one; choose another name")
                                 : _("this file is a project; choose another name"));
}

char *ql_bytes_stamp(GBytes *bytes)
{
    g_return_val_if_fail(bytes, NULL);
    return g_compute_checksum_for_bytes(G_CHECKSUM_SHA1, bytes);
}
