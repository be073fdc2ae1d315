#include "app/cli/command.h"
#include "core/io/touchstone/touchstone.h"

static bool set_references(QlCall *call, const char *text, QlParameterForm *form)
{
    g_auto(GStrv) words = g_strsplit(text, ",", -1);
    guint count = g_strv_length(words);
    if (count != 1 && count != (guint)form->ports)
        return ql_fail(&call->error, _("there are %d references for %d ports"), (int)count, form->ports);
    for (int i = 0; i < form->ports; i++)
        if (!ql_call_positive(call, "reference", words[count == 1 ? 0 : i], "Ω", &form->reference_ohm[i]))
            return false;
    return true;
}

static QlExit run(QlCall *call)
{
    g_autofree char *output = NULL, *parameters = NULL, *pairs = NULL, *references = NULL;
    gboolean version_2 = FALSE;
    const GOptionEntry options[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_("The file to write; by default standard output"),
         "FILE"},
        {"parameters", 0, 0, G_OPTION_ARG_STRING, &parameters, N_("The kind of parameters; by default S"),
         "S|Y|Z|H|G"},
        {"format", 0, 0, G_OPTION_ARG_STRING, &pairs, N_("The form of each value; by default RI"), "RI|MA|DB"},
        {"reference", 0, 0, G_OPTION_ARG_STRING, &references,
         N_("One reference, or one per port; by default 50"), "OHM,..."},
        {"touchstone-2", 0, 0, G_OPTION_ARG_NONE, &version_2, N_("Write version 2 instead of version 1")},
        G_OPTION_ENTRY_NULL,
    };
    int kind = QL_PARAMETERS_S, format = QL_PAIR_RI;
    if (!ql_call_parse(call, options) ||
        !ql_call_choice(call, "parameters", parameters, ql_parameter_keys, &kind) ||
        !ql_call_choice(call, "format", pairs, ql_pair_format_keys, &format))
        return QL_EXIT_BAD_INPUT;
    g_autoptr(QlFile) file = ql_call_load_file(call, call->operands[0]);
    g_autoptr(QlNetwork) network = file ? ql_touchstone_read(file, &call->error) : NULL;
    if (!network)
        return QL_EXIT_BAD_INPUT;

    ql_print_warnings(network->notes);
    QlTouchstoneStyle style = {version_2 ? 2 : 1, (QlPairFormat)format,
                               ql_parameter_form((QlParameterKind)kind, network->ports, QL_REFERENCE_OHM)};
    if (references && !set_references(call, references, &style.form))
        return QL_EXIT_BAD_INPUT;
    g_autofree char *text = ql_touchstone_write(network, &style, &call->error);
    /* The same data in another form may take their own place. */
    g_ptr_array_set_size(call->inputs, 0);
    if (!text || (output && !ql_call_write(call, output, text, strlen(text))))
        return QL_EXIT_BAD_INPUT;
    if (!output)
        ql_print("%s", text);
    return QL_EXIT_DONE;
}

const QlCommand ql_convert_command = {"convert", "FILE", N_("A Touchstone file in another form"), run};
