#include "core/project/export.h"

#include "app/cli/command.h"

static QlExit run(QlCall *call)
{
    g_autofree char *format = NULL, *output = NULL;
    const GOptionEntry options[] = {
        {"as", 0, 0, G_OPTION_ARG_STRING, &format, N_("The format; by default touchstone"),
         "touchstone|mixed-mode|spice|spice-system|parts"},
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_("The file to write; by default standard output"),
         "FILE"},
        G_OPTION_ENTRY_NULL,
    };
    int kind = QL_EXPORT_TOUCHSTONE;
    g_autoptr(QlProject) project =
        ql_call_parse(call, options) && ql_call_choice(call, "as", format, ql_export_keys, &kind)
            ? ql_call_load_circuit(call)
            : NULL;
    g_autofree char *text = project ? ql_export(project, (QlExportKind)kind, &call->error) : NULL;
    if (!text || (output && !ql_call_write(call, output, text, strlen(text))))
        return QL_EXIT_BAD_INPUT;
    ql_print("%s", output ? "" : text);
    return QL_EXIT_DONE;
}

const QlCommand ql_export_command = {
    "export", "PROJECT", N_("The filter as Touchstone, as a SPICE netlist or as a parts list"), run};
