#include "core/project/import_batch.h"

#include "core/io/text.h"

static void free_file(void *data)
{
    QlBatchFile *file = data;
    g_clear_object(&file->location);
    ql_scan_recipe_free(file->recipe);
    ql_contents_unref(file->contents);
    ql_import_free(file->import);
    ql_imported_unref(file->imported);
    g_clear_error(&file->error);
    g_free(file);
}

QlBatch *ql_batch_new(const QlProject *project)
{
    g_return_val_if_fail(project, NULL);
    QlBatch *batch = g_new(QlBatch, 1);
    *batch = (QlBatch){.project = ql_project_ref(project), .files = g_ptr_array_new_with_free_func(free_file)};
    return batch;
}

void ql_batch_free(void *data)
{
    QlBatch *batch = data;
    if (!batch)
        return;
    ql_project_unref(batch->project);
    ql_project_unref(batch->result);
    g_ptr_array_unref(batch->files);
    g_free(batch);
}

static void add_file(QlBatch *batch, QlBatchFile file)
{
    g_ptr_array_add(batch->files, g_memdup2(&file, sizeof file));
}

void ql_batch_add_location(QlBatch *batch, GFile *location, QlRole role)
{
    g_return_if_fail(batch && G_IS_FILE(location));
    for (guint i = 0; i < batch->files->len; i++)
        if (ql_batch_file(batch, i)->location && g_file_equal(ql_batch_file(batch, i)->location, location))
            return;
    add_file(batch, (QlBatchFile){.location = g_object_ref(location), .role = role});
}

void ql_batch_add_text(QlBatch *batch, const char *name, const char *text)
{
    g_return_if_fail(batch && name && text);
    g_autoptr(QlFile) file = ql_file_new_from_text(name, text);
    add_file(batch, (QlBatchFile){.recipe = ql_scan_recipe_new(file), .role = QL_ROLE_UNCHOSEN});
}

void ql_batch_add_import(QlBatch *batch, QlImport *import)
{
    g_return_if_fail(batch && import);
    add_file(batch, (QlBatchFile){
                        .recipe = ql_scan_recipe_copy(import->recipe), .import = import, .role = import->role});
}

QlBatch *ql_batch_copy(const QlBatch *batch)
{
    g_return_val_if_fail(batch, NULL);
    QlBatch *copy = ql_batch_new(batch->project);
    copy->selection = batch->selection;
    copy->asks_for_filter = batch->asks_for_filter;
    for (guint i = 0; i < batch->files->len; i++) {
        const QlBatchFile *file = ql_batch_file(batch, i);
        add_file(copy, (QlBatchFile){.location = file->location ? g_object_ref(file->location) : NULL,
                                     .recipe = file->recipe ? ql_scan_recipe_copy(file->recipe) : NULL,
                                     .contents = ql_contents_ref(file->contents),
                                     .import = file->import ? ql_import_copy(file->import) : NULL,
                                     .role = file->role});
    }
    return copy;
}

static void read_contents(QlBatchFile *file)
{
    if (!file->recipe) {
        g_autoptr(QlFile) loaded = ql_file_load(file->location, &file->error);
        if (!loaded)
            return;
        file->recipe = ql_scan_recipe_new(loaded);
    }
    if (file->import) {
        file->recipe->table = file->import->recipe->table;
        file->recipe->capture = file->import->recipe->capture;
    }
    if (file->contents && ql_contents_fit(file->contents, file->recipe))
        return;
    /* Columns can only be chosen once the table can be read. */
    if (file->contents && file->import && !file->import->replaces &&
        (file->contents->error || strcmp(file->contents->recipe->table.sheet, file->recipe->table.sheet) != 0))
        g_clear_pointer(&file->import, ql_import_free);
    ql_contents_unref(file->contents);
    file->contents = ql_contents_read(file->recipe);
}

static void propose(QlBatchFile *file, const QlBatch *batch)
{
    file->import = ql_import_propose(file->contents, batch->project, file->role);
    if (file->role == QL_ROLE_PART && batch->files->len == 1)
        ql_import_choose_stage(file->import, ql_project_find_stage(batch->project, batch->selection));
    file->import->recipe->table = file->recipe->table;
    file->is_proposed = true;
}

/* A stage belongs to "this filter"; an impedance is not to be replaced by a preset; a correction needs its
 * scans. */
static int turn_of(QlRole role)
{
    return role == QL_ROLE_FILTER || role == QL_ROLE_PART ? 0
           : role == QL_ROLE_SCAN                         ? 1
           : role == QL_ROLE_NOISE_FLOOR                  ? 2
                                                          : 3;
}

void ql_batch_run(QlBatch *batch, QlProgress *progress)
{
    g_return_if_fail(batch && !batch->result);
    g_autoptr(QlProject) project = ql_project_ref(batch->project);
    bool is_whole = batch->files->len > 0;
    for (guint i = 0; i < batch->files->len; i++) {
        QlBatchFile *file = ql_batch_file(batch, i);
        read_contents(file);
        is_whole &= file->contents != NULL;
        if (file->contents && !file->import)
            propose(file, batch);
    }
    for (int turn = 0; turn <= turn_of(QL_ROLE_COUNT); turn++) {
        for (guint i = 0; i < batch->files->len && !ql_progress_is_cancelled(progress); i++) {
            QlBatchFile *file = ql_batch_file(batch, i);
            if (!file->import || turn_of(file->import->role) != turn)
                continue;
            if (file->is_proposed && file->import->role == QL_ROLE_SCAN &&
                (project->filter->len > batch->project->filter->len || batch->asks_for_filter))
                file->import->taken_with = QL_TAKEN_UNANSWERED;
            file->imported = ql_import_apply(file->import, file->contents, project, progress);
            is_whole &= file->imported->project != NULL;
            if (file->imported->project) {
                ql_project_unref(project);
                project = ql_project_ref(file->imported->project);
            }
        }
    }
    batch->result = is_whole && !ql_progress_is_cancelled(progress) ? ql_project_ref(project) : NULL;
}
