#include "app/cli/table_options.h"

void ql_table_flags_clear(QlTableFlags *flags)
{
    g_free(flags->unit);
    g_free(flags->frequency_unit);
    g_free(flags->decimal);
    g_free(flags->sheet);
    g_free(flags->column);
    g_free(flags->probe_dbohm);
}

QlScanRecipe *ql_call_load_recipe(QlCall *call, const char *path, const QlTableFlags *flags)
{
    int decimal = QL_DECIMAL_DETECT;
    double probe_dbohm = 0;
    if (!ql_call_choice(call, "decimal", flags->decimal, ql_decimal_mark_keys, &decimal) ||
        !ql_call_number(call, "probe-dbohm", flags->probe_dbohm, "dB", &probe_dbohm))
        return NULL;
    g_autoptr(QlFile) file = ql_call_load_file(call, path);
    if (!file)
        return NULL;

    QlScanRecipe *recipe = ql_scan_recipe_new(file);
    g_strlcpy(recipe->table.unit, flags->unit ? flags->unit : "", sizeof recipe->table.unit);
    g_strlcpy(recipe->table.frequency_unit, flags->frequency_unit ? flags->frequency_unit : "",
              sizeof recipe->table.frequency_unit);
    g_strlcpy(recipe->table.sheet, flags->sheet ? flags->sheet : "", sizeof recipe->table.sheet);
    g_strlcpy(recipe->table.column, flags->column ? flags->column : "", sizeof recipe->table.column);
    recipe->table.decimal = (QlDecimalMark)decimal;
    recipe->current_probe = flags->probe_dbohm != NULL;
    recipe->probe_dbohm = probe_dbohm;
    return recipe;
}
