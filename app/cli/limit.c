#include "app/cli/command.h"
#include "core/io/table/limit_file.h"

static QlExit list_limits(const QlCall *call)
{
    g_autoptr(QlOutputTable) table = ql_output_table_new(call->csv);
    ql_output_table_columns(table, "name,title");
    for (size_t i = 0; i < ql_limit_count(); i++) {
        ql_output_table_text(table, ql_limit_key_at(i));
        ql_output_table_text(table, ql_limit_title_at(i));
    }
    ql_print_table(table);
    return QL_EXIT_DONE;
}

static QlLimit *find_limit(QlCall *call, const char *name)
{
    QlLimit *built_in = ql_limit_find(name, g_file_test(name, G_FILE_TEST_EXISTS) ? NULL : &call->error);
    if (built_in || call->error)
        return built_in;
    g_autoptr(QlFile) file = ql_call_load_file(call, name);
    return file ? ql_limit_read(file, &(QlTableOptions){0}, QL_DETECTOR_UNSTATED, &call->error) : NULL;
}

static GArray *corner_frequencies(const QlLimit *limit)
{
    GArray *corners = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < limit->segments->len; i++)
        g_array_append_vals(corners, &ql_limit_segment(limit, i)->span, 2);
    g_autoptr(QlGrid) distinct = ql_grid_new(&g_array_index(corners, double, 0), corners->len);
    return g_array_append_vals(g_array_set_size(corners, 0), distinct->hz, (guint)distinct->count);
}

static QlExit run(QlCall *call)
{
    g_autofree char *at = NULL;
    const GOptionEntry options[] = {
        {"at", 0, 0, G_OPTION_ARG_STRING, &at, N_("The frequencies; by default the corners of the limit"),
         "F,F,..."},
        G_OPTION_ENTRY_NULL,
    };
    if (!ql_call_parse_operands(call, options, 0, 1))
        return QL_EXIT_BAD_INPUT;
    if (!call->operands)
        return list_limits(call);

    g_autoptr(QlLimit) limit = find_limit(call, call->operands[0]);
    g_autoptr(GArray) frequencies = !limit ? NULL
                                    : at   ? ql_call_frequencies(call, "at", at)
                                           : corner_frequencies(limit);
    if (!frequencies)
        return QL_EXIT_BAD_INPUT;

    g_autoptr(QlOutputTable) table = ql_output_table_new(call->csv);
    ql_output_table_columns(table, "frequency_hz,peak_dbuv,qp_dbuv,avg_dbuv");
    for (guint i = 0; i < frequencies->len; i++) {
        double hz = g_array_index(frequencies, double, i);
        ql_output_table_si(table, hz);
        for (QlDetector detector = 0; detector < QL_DETECTOR_COUNT; detector++)
            ql_output_table_number(table, ql_limit_at(limit, detector, hz), 2);
    }
    ql_print_table(table);
    return QL_EXIT_DONE;
}

const QlCommand ql_limit_command = {"limit", "[NAME|FILE]", N_("A limit line, or the list of limits"), run};
