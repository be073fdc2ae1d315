#include "core/extract/method.h"

#include "core/io/output_table.h"
#include "core/io/text.h"
#include "core/io/writing.h"
#include "core/model/review.h"

const QlExtractor *const ql_extractors[] = {
    &ql_behind_lisn_method, &ql_three_captures_method, &ql_known_part_method, &ql_socket_method,
    &ql_fit_method,         &ql_part_method,           &ql_netlist_method,    &ql_datasheet_method,
    &ql_six_sweeps_method,  &ql_deembed_method,        &ql_currents_method,   NULL,
};

const QlExtractor *ql_extractor_find(const char *key)
{
    for (int i = 0; ql_extractors[i]; i++)
        if (strcmp(ql_extractors[i]->key, key) == 0)
            return ql_extractors[i];
    return NULL;
}

QlInputs *ql_inputs_new(const QlExtractor *method)
{
    QlInputs *inputs = g_new0(QlInputs, 1);
    inputs->method = method;
    for (int i = 0; i < QL_MAX_SLOTS; i++)
        inputs->files[i] = g_ptr_array_new_with_free_func(ql_file_unref);
    for (int i = 0; i < QL_MAX_PARAMS && method->params[i]; i++)
        inputs->values[i] = method->params[i]->initial;
    return inputs;
}

QlInputs *ql_inputs_copy(const QlInputs *inputs)
{
    QlInputs *copy = ql_inputs_new(inputs->method);
    memcpy(copy->values, inputs->values, sizeof copy->values);
    copy->stage_id = inputs->stage_id;
    for (int i = 0; i < QL_MAX_SLOTS; i++)
        for (guint k = 0; k < inputs->files[i]->len; k++)
            g_ptr_array_add(copy->files[i], ql_file_ref(inputs->files[i]->pdata[k]));
    for (int i = 0; i < QL_MAX_TEXTS; i++)
        copy->texts[i] = g_strdup(inputs->texts[i]);
    return copy;
}

QlInputs *ql_inputs_new_example(const QlExtractor *method, GFile *folder, GError **error)
{
    g_autoptr(QlInputs) inputs = ql_inputs_new(method);
    for (int i = 0; i < QL_MAX_SLOTS; i++) {
        g_auto(GStrv) names = g_strsplit(method->slots[i].example ? method->slots[i].example : "", " ", -1);
        for (GStrv name = names; *name; name++) {
            g_autoptr(GFile) location = g_file_get_child(folder, *name);
            QlFile *file = ql_file_load(location, error);
            if (!file)
                return NULL;
            g_ptr_array_add(inputs->files[i], file);
        }
    }
    for (int i = 0; i < QL_MAX_TEXTS; i++)
        inputs->texts[i] = g_strdup(method->texts[i].example);
    for (int i = 0; i < QL_MAX_PARAMS; i++)
        inputs->values[i] = method->example_values[i] != 0 ? method->example_values[i] : inputs->values[i];
    return g_steal_pointer(&inputs);
}

void ql_inputs_free(void *inputs)
{
    QlInputs *self = inputs;
    for (int i = 0; i < QL_MAX_SLOTS; i++)
        g_ptr_array_unref(self->files[i]);
    for (int i = 0; i < QL_MAX_TEXTS; i++)
        g_free(self->texts[i]);
    g_free(self);
}

static void clear_extracted(void *data)
{
    QlExtracted *extracted = data;
    ql_project_unref(extracted->project);
    g_ptr_array_unref(extracted->files);
    g_ptr_array_unref(extracted->notes);
    ql_grid_unref(extracted->grid);
    for (guint i = 0; i < extracted->columns->len; i++)
        g_free(g_array_index(extracted->columns, QlFinding, i).values);
    g_array_unref(extracted->columns);
    g_clear_error(&extracted->error);
}

QL_DEFINE_SHARED(QlExtracted, ql_extracted, clear_extracted)

static bool has_all_files(const QlInputs *inputs, GError **error)
{
    for (int i = 0; i < QL_MAX_SLOTS && inputs->method->slots[i].key; i++) {
        const QlSlot *slot = &inputs->method->slots[i];
        if (inputs->files[i]->len == 0 && !slot->optional)
            return ql_fail(error, _("a file is needed for “%s” (--%s)"), _(slot->label), slot->key);
        if (inputs->files[i]->len > 1 && !slot->several)
            return ql_fail(error, _("“%s” takes one file"), _(slot->label));
    }
    return true;
}

QlExtracted *ql_extract(const QlInputs *inputs, const QlProject *project, QlSolver *solver,
                        QlProgress *progress)
{
    QlExtracted *out = g_atomic_rc_box_new(QlExtracted);
    *out = (QlExtracted){ql_project_copy(project), g_ptr_array_new_with_free_func(ql_file_unref),
                         ql_notes_new(), .columns = g_array_new(FALSE, FALSE, sizeof(QlFinding))};
    if (has_all_files(inputs, &out->error) &&
        inputs->method->run(&(QlExtraction){inputs, out, solver, progress, &out->error}) &&
        ql_project_validate(out->project, &out->error))
        ql_project_assign_ids(out->project);
    return out;
}

char *ql_extracted_table(const QlExtracted *extracted, bool csv)
{
    const GArray *columns = extracted->columns;
    if (columns->len == 0)
        return NULL;
    g_autoptr(QlOutputTable) table = ql_output_table_new(csv);
    ql_output_table_column(table, "frequency_hz");
    for (guint k = 0; k < columns->len; k++)
        ql_output_table_column(table, "%s", g_array_index(columns, QlFinding, k).key);
    for (size_t i = 0; i < extracted->grid->count; i++) {
        ql_output_table_si(table, extracted->grid->hz[i]);
        for (guint k = 0; k < columns->len; k++)
            ql_output_table_value(table, g_array_index(columns, QlFinding, k).values[i]);
    }
    return ql_output_table_render(table);
}

static bool write_new(GFile *folder, const char *name, const char *bytes, size_t size, GError **error)
{
    for (int number = 1;; number++) {
        g_autofree char *numbered = g_strdup_printf("%d-%s", number, name);
        g_autoptr(GFile) location = g_file_get_child(folder, number > 1 ? numbered : name);
        if (!g_file_query_exists(location, NULL))
            return ql_file_replace(location, bytes, size, error);
    }
}

bool ql_extracted_export(const QlExtracted *extracted, GFile *folder, GError **error)
{
    g_autofree char *table = ql_extracted_table(extracted, true);
    g_file_make_directory_with_parents(folder, NULL, NULL);
    for (guint i = 0; i < extracted->files->len; i++) {
        const QlFile *file = extracted->files->pdata[i];
        if (!write_new(folder, file->name, g_bytes_get_data(file->bytes, NULL), g_bytes_get_size(file->bytes),
                       error))
            return false;
    }
    return !table || write_new(folder, "findings.csv", table, strlen(table), error);
}
