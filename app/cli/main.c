#include "app/cli/command.h"
#include "app/translations.h"

#include <stdio.h>

static const QlCommand *const commands[] = {
    &ql_predict_command,        &ql_check_command,     &ql_compare_command,   &ql_sparams_command,
    &ql_insertion_loss_command, &ql_impedance_command, &ql_safety_command,    &ql_outlet_command,
    &ql_extract_command,        &ql_design_command,    &ql_tolerance_command, &ql_sweep_command,
    &ql_export_command,         &ql_plot_command,      &ql_report_command,    &ql_read_command,
    &ql_convert_command,        &ql_limit_command,     &ql_receive_command,   &ql_spectrum_command,
    &ql_parts_command,          &ql_replace_command,
};

static char *overview(void)
{
    GString *text = g_string_new(_("Usage: quietline-cli COMMAND [OPTION...]\n\nPredicts conducted emissions "
                                   "through a mains filter.\n\nCommands:\n"));
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        g_autofree char *usage = g_strdup_printf("%s %s", commands[i]->name, commands[i]->operands);
        g_string_append_printf(text, "  %-28s %s\n", usage, _(commands[i]->summary));
    }
    g_string_append(
        text, _("\n'quietline-cli COMMAND --help' lists a command's options; --version prints the version.\n"
                "Exit status: 0 done or pass, 1 fail, 2 bad input, 3 not proven.\n"));
    return g_string_free(text, FALSE);
}

/* The engine says what a file leaves open; here is how to supply it. */
static const char *remedy(const GError *error)
{
    switch (error->domain == QL_ERROR ? error->code : QL_ERROR_INVALID) {
    case QL_ERROR_NEEDS_UNIT:
        return _("Give it with --unit (such as dBm, dBuV, ohm, or dB for a correction), or as \"unit\" in the "
                 "project.");
    case QL_ERROR_NEEDS_FREQUENCY_UNIT:
        return _("Give it with --frequency-unit, or as \"frequency_unit\" in the project.");
    case QL_ERROR_NEEDS_PROBE:
        return _("Give it with --probe-dbohm, or as \"probe_dbohm\" in the project.");
    case QL_ERROR_NEEDS_DECIMAL_MARK:
        return _("Say which with --decimal point or --decimal comma, or as \"decimal\" in the project.");
    case QL_ERROR_NEEDS_SAMPLE_RATE:
        return _("Give it with --sample-rate, or as \"sample_rate\" in the project.");
    case QL_ERROR_NEEDS_SHEET:
        return _("Say which with --sheet, or as \"sheet\" in the project.");
    case QL_ERROR_NEEDS_COLUMN:
        return _("Say which with --column, or as \"column\" in the project.");
    default:
        return NULL;
    }
}

static QlExit run(const QlCommand *command, char **arguments)
{
    g_autofree char *name = g_strdup_printf("quietline-cli %s", command->name);
    g_set_prgname(name);

    g_autoptr(GPtrArray) inputs = g_ptr_array_new_with_free_func(ql_file_unref);
    QlCall call = {.command = command, .arguments = g_strdupv(arguments), .inputs = inputs};
    QlExit status = command->run(&call);
    if (call.error) {
        (void)fprintf(stderr, "quietline-cli: %s\n", call.error->message);
        if (remedy(call.error))
            (void)fprintf(stderr, "%s\n", remedy(call.error));
    }
    g_clear_error(&call.error);
    g_strfreev(call.arguments);
    g_strfreev(call.operands);
    g_free(call.basis);
    g_free(call.state);
    return status;
}

static QlExit dispatch(int argc, char **argv)
{
    g_autofree char *help = overview();
    const char *word = argc > 1 ? argv[1] : "";
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--version") == 0) {
            ql_print("quietline-cli %s\n", QL_VERSION);
            return QL_EXIT_DONE;
        }
    }
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        if (strcmp(word, commands[i]->name) == 0)
            return run(commands[i], argv + 1);

    if (ql_name_index((const char *const[]){"--help", "-h", "help", NULL}, word) >= 0) {
        ql_print("%s", help);
        return QL_EXIT_DONE;
    }
    if (*word)
        (void)fprintf(stderr, _("quietline-cli: unknown command “%s”\n\n"), word);
    (void)fputs(help, stderr);
    return QL_EXIT_BAD_INPUT;
}

int main(int argc, char **argv)
{
    ql_translations_init();
    /* Only local files are read, so no session bus is needed. */
    g_setenv("GIO_USE_VFS", "local", FALSE);

    QlExit status = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        (void)fprintf(stderr, "quietline-cli: %s\n", _("the output could not be written"));
        return QL_EXIT_BAD_INPUT;
    }
    return (int)status;
}
