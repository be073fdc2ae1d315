#include "ui/files/transfer.h"

#include "core/io/text.h"
#include "core/io/writing.h"
#include "core/project/project_file.h"

QlTransfer *ql_transfer_new(GFile *file, const QlProject *project, const char *stamp)
{
    g_return_val_if_fail(G_IS_FILE(file), NULL);
    return g_memdup2(
        &(QlTransfer){.file = g_object_ref(file), .project = ql_project_ref(project), .stamp = g_strdup(stamp)},
        sizeof(QlTransfer));
}

void ql_transfer_free(void *data)
{
    QlTransfer *transfer = data;
    g_object_unref(transfer->file);
    ql_project_unref(transfer->project);
    ql_lesson_unref(transfer->lesson);
    g_free(transfer->stamp);
    g_clear_error(&transfer->error);
    g_free(transfer);
}

/* NULL if it cannot be read. */
static char *stamp_of(GFile *location)
{
    g_autoptr(QlFile) file = ql_file_load(location, NULL);
    return file ? ql_bytes_stamp(file->bytes) : NULL;
}

static void save(const QlTransfer *request, QlTransfer *result)
{
    g_autofree char *found = request->stamp ? stamp_of(request->file) : NULL;
    result->has_conflict = found && strcmp(found, request->stamp) != 0;
    if (!result->has_conflict && ql_project_save(request->project, request->file, &result->error))
        result->stamp = stamp_of(request->file);
}

static void load(QlTransfer *result, QlProgress *progress)
{
    g_autoptr(QlFile) file = ql_file_load(result->file, &result->error);
    if (!file)
        return;
    result->stamp = ql_bytes_stamp(file->bytes);
    if (!g_str_has_suffix(file->name, ".lesson"))
        result->project = ql_project_parse(file, QL_DATA_AS_SAVED, progress, &result->error);
    else if ((result->lesson = ql_lesson_read(file, g_get_language_names(), &result->error)))
        result->project = ql_project_ref(result->lesson->project);
}

void *ql_transfer_run(const void *data, QlSolver *solver, QlProgress *progress)
{
    const QlTransfer *request = data;
    QlTransfer *result = ql_transfer_new(request->file, request->project, NULL);
    result->opening = request->opening;
    if (request->project)
        save(request, result);
    else
        load(result, progress);
    return result;
}
