#include "ui/catalogues.h"

#include "core/io/parts/library_file.h"
#include "ui/preferences.h"

#define KEY "catalogues"

/* What is to be read, and then what was. */
typedef struct {
    GStrv uris;
    GPtrArray *each; /* QlLibrary; NULL for one that has to be read */
    QlLibrary *all;
} Shelf;

struct _QlCatalogues {
    GObject parent;
    Shelf *shelf;
    QlWorker *worker;
};

G_DEFINE_FINAL_TYPE(QlCatalogues, ql_catalogues, G_TYPE_OBJECT)

/* Takes the list. */
static Shelf *new_shelf(GStrv uris)
{
    Shelf *shelf = g_new(Shelf, 1);
    *shelf = (Shelf){.uris = uris, .each = g_ptr_array_new_with_free_func(ql_library_unref)};
    return shelf;
}

static void free_shelf(void *data)
{
    Shelf *shelf = data;
    g_strfreev(shelf->uris);
    g_ptr_array_unref(shelf->each);
    ql_library_unref(shelf->all);
    g_free(shelf);
}

/* One that cannot be read stays on the shelf with its cause, since its drive may come back. */
static QlLibrary *load(const char *uri, QlProgress *progress)
{
    g_autoptr(GFile) location = g_file_new_for_uri(uri);
    g_autoptr(GError) error = NULL;
    QlLibrary *library = ql_library_load(location, progress, &error);
    if (library)
        return library;
    g_autofree char *path = g_file_get_parse_name(location), *name = g_filename_display_basename(path);
    library = ql_library_new(name);
    ql_note(library->faults, "%s", error->message);
    return library;
}

static void *fill_shelf(const void *data, QlSolver *solver, QlProgress *progress)
{
    const Shelf *request = data;
    Shelf *shelf = new_shelf(g_strdupv(request->uris));
    for (guint i = 0; i < request->each->len; i++)
        g_ptr_array_add(shelf->each, request->each->pdata[i] ? ql_library_ref(request->each->pdata[i])
                                                             : load(shelf->uris[i], progress));
    shelf->all = ql_library_merge(_("Catalogues"), shelf->each);
    return shelf;
}

static void deliver(void *shelf, void *owner)
{
    QlCatalogues *self = owner;
    free_shelf(self->shelf);
    self->shelf = shelf;
    g_signal_emit_by_name(self, "changed");
}

/* `stale` may be NULL. */
static void read_all(QlCatalogues *self, const char *stale)
{
    Shelf *request = new_shelf(g_settings_get_strv(ql_preferences(), KEY));
    for (GStrv uri = request->uris; *uri; uri++) {
        int known =
            g_strcmp0(*uri, stale) == 0 ? -1 : ql_name_index((const char *const *)self->shelf->uris, *uri);
        g_ptr_array_add(request->each, known < 0 ? NULL : ql_library_ref(self->shelf->each->pdata[known]));
    }
    ql_worker_cancel(self->worker);
    ql_worker_submit(self->worker, request);
}

static void set_listed(const char *uri, bool is_listed)
{
    g_auto(GStrv) old = g_settings_get_strv(ql_preferences(), KEY);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (GStrv other = old; *other; other++)
        if (strcmp(*other, uri) != 0)
            g_strv_builder_add(builder, *other);
    if (is_listed)
        g_strv_builder_add(builder, uri);
    g_auto(GStrv) uris = g_strv_builder_end(builder);
    g_settings_set_strv(ql_preferences(), KEY, (const char *const *)uris);
}

QlCatalogues *ql_catalogues_get(void)
{
    static QlCatalogues *catalogues;
    if (!catalogues)
        catalogues = g_object_new(QL_TYPE_CATALOGUES, NULL);
    return catalogues;
}

void ql_catalogues_add(QlCatalogues *self, GFile *location)
{
    g_return_if_fail(QL_IS_CATALOGUES(self) && G_IS_FILE(location));
    g_autofree char *uri = g_file_get_uri(location);
    set_listed(uri, true);
    read_all(self, uri);
}

void ql_catalogues_remove(QlCatalogues *self, guint index)
{
    g_return_if_fail(QL_IS_CATALOGUES(self) && index < self->shelf->each->len);
    set_listed(self->shelf->uris[index], false);
    read_all(self, NULL);
}

const GPtrArray *ql_catalogues_each(QlCatalogues *self)
{
    g_return_val_if_fail(QL_IS_CATALOGUES(self), NULL);
    return self->shelf->each;
}

const QlLibrary *ql_catalogues_all(QlCatalogues *self)
{
    g_return_val_if_fail(QL_IS_CATALOGUES(self), NULL);
    return self->shelf->all;
}

QlWorker *ql_catalogues_worker(QlCatalogues *self)
{
    g_return_val_if_fail(QL_IS_CATALOGUES(self), NULL);
    return self->worker;
}

static void ql_catalogues_class_init(QlCataloguesClass *klass)
{
    g_signal_new("changed", QL_TYPE_CATALOGUES, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void ql_catalogues_init(QlCatalogues *self)
{
    static const QlJobKind kind = {
        .compute = fill_shelf, .deliver = deliver, .free_request = free_shelf, .free_result = free_shelf};
    self->shelf = new_shelf(g_new0(char *, 1));
    self->shelf->all = ql_library_new("");
    self->worker = ql_worker_new(&kind, self);
    read_all(self, NULL);
}
