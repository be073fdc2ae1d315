#include "core/model/scan.h"

const char *const ql_mode_convention_keys[] = {"standard", "half", "combiner", NULL};
const char *const ql_correction_sign_keys[] = {"detect", "add", "subtract", NULL};

static void clear_correction(void *correction)
{
    ql_file_unref(((QlCorrection *)correction)->file);
}

QlScanRecipe *ql_scan_recipe_new(const QlFile *file)
{
    QlScanRecipe *recipe = g_new0(QlScanRecipe, 1);
    recipe->file = ql_file_ref(file);
    recipe->capture = QL_DEFAULT_CAPTURE_OPTIONS;
    recipe->single_line = QL_LINE_UNSTATED;
    recipe->picks = g_array_new(FALSE, FALSE, sizeof(QlPick));
    recipe->corrections = g_array_new(FALSE, FALSE, sizeof(QlCorrection));
    g_array_set_clear_func(recipe->corrections, clear_correction);
    return recipe;
}

QlScanRecipe *ql_scan_recipe_copy(const QlScanRecipe *recipe)
{
    QlScanRecipe *copy = ql_scan_recipe_new(recipe->file);
    GArray *picks = g_array_append_vals(copy->picks, recipe->picks->data, recipe->picks->len);
    GArray *corrections =
        g_array_append_vals(copy->corrections, recipe->corrections->data, recipe->corrections->len);

    *copy = *recipe;
    copy->setup = ql_setup_copy(&recipe->setup);
    copy->picks = picks;
    copy->corrections = corrections;
    for (guint i = 0; i < corrections->len; i++)
        ql_file_ref(g_array_index(corrections, QlCorrection, i).file);
    return copy;
}

void ql_scan_recipe_free(QlScanRecipe *recipe)
{
    if (!recipe)
        return;
    ql_file_unref(recipe->file);
    ql_setup_clear(&recipe->setup);
    g_array_unref(recipe->picks);
    g_array_unref(recipe->corrections);
    g_free(recipe);
}

static void clear_scan(void *data)
{
    QlScan *scan = data;
    ql_scan_recipe_free(scan->recipe);
    g_ptr_array_unref(scan->traces);
    g_ptr_array_unref(scan->floors);
    g_ptr_array_unref(scan->left_out);
    ql_capture_unref(scan->capture);
    g_ptr_array_unref(scan->notes);
    g_ptr_array_unref(scan->assumptions);
    g_ptr_array_unref(scan->doubts);
}

QL_DEFINE_SHARED(QlScan, ql_scan, clear_scan)

QlScan *ql_scan_new(const QlScanRecipe *recipe)
{
    QlScan *scan = g_atomic_rc_box_new(QlScan);
    *scan = (QlScan){.recipe = ql_scan_recipe_copy(recipe),
                     .traces = g_ptr_array_new_with_free_func(ql_trace_free),
                     .floors = g_ptr_array_new_with_free_func(ql_trace_free),
                     .left_out = g_ptr_array_new_with_free_func(ql_trace_free),
                     .notes = ql_notes_new(),
                     .assumptions = ql_notes_new(),
                     .doubts = ql_notes_new()};
    return scan;
}

QlScan *ql_scan_with_setup(const QlScan *scan, const QlSetup *setup)
{
    g_return_val_if_fail(scan && setup, NULL);
    QlScanRecipe recipe = *scan->recipe;
    recipe.setup = *setup;
    QlScan *copy = g_atomic_rc_box_new(QlScan);
    *copy = (QlScan){.recipe = ql_scan_recipe_copy(&recipe),
                     .traces = g_ptr_array_ref(scan->traces),
                     .floors = g_ptr_array_ref(scan->floors),
                     .left_out = g_ptr_array_ref(scan->left_out),
                     .capture = ql_capture_ref(scan->capture),
                     .notes = g_ptr_array_ref(scan->notes),
                     .assumptions = g_ptr_array_ref(scan->assumptions),
                     .doubts = g_ptr_array_ref(scan->doubts)};
    return copy;
}

GPtrArray *ql_scans_copy(const GPtrArray *scans)
{
    GPtrArray *copy = g_ptr_array_new_with_free_func(ql_scan_unref);
    for (guint i = 0; scans && i < scans->len; i++)
        g_ptr_array_add(copy, ql_scan_ref(scans->pdata[i]));
    return copy;
}
