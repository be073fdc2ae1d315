#include "app/cli/command.h"
#include "core/predict/checks.h"

static QlExit run(QlCall *call)
{
    g_autoptr(QlProject) project = ql_call_parse(call, NULL) ? ql_call_load_circuit(call) : NULL;
    if (!project)
        return QL_EXIT_BAD_INPUT;
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(QlOutputTable) table = ql_output_table_new(true);
    ql_output_table_columns(table, "check,value,limit,unit,exceeded");
    for (QlCheckKind kind = 0; kind < QL_CHECK_COUNT; kind++) {
        QlCheck check = ql_check_filter(solver, project, kind);
        g_autofree char *text = ql_check_describe(check, kind);
        if (!call->csv)
            ql_print("%s: %s%s\n", ql_check_name(kind), text, check.value > check.limit ? " (!)" : "");
        ql_output_table_text(table, ql_check_keys[kind]);
        ql_output_table_value(table, isinf(check.value) ? NAN : check.value);
        ql_output_table_value(table, check.limit);
        ql_output_table_text(table, check.unit);
        ql_output_table_text(table, check.value > check.limit ? "yes" : check.value <= check.limit ? "no" : "");
    }
    if (call->csv)
        ql_print_table(table);
    return QL_EXIT_DONE;
}

const QlCommand ql_safety_command = {"side-checks", "PROJECT",
                                     N_("Leakage, discharge time and output impedance"), run};
