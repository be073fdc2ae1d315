/* What the commands of quietline-cli share. */
#pragma once

#include "app/cli/meter.h"
#include "core/io/output_table.h"
#include "core/model/library.h"
#include "core/predict/response.h"
#include "core/project/project_file.h"

typedef enum {
    QL_EXIT_DONE = 0,
    QL_EXIT_FAIL = 1,
    QL_EXIT_BAD_INPUT = 2,
    QL_EXIT_NOT_PROVEN = 3,
} QlExit;

typedef struct QlCommand QlCommand;

/* One run of a command. */
typedef struct {
    const QlCommand *command;
    GStrv arguments;
    GStrv operands; /* after ql_call_parse() */
    gboolean csv, reload;
    char *basis, *state;
    GPtrArray *inputs; /* QlFile: what has been read, and so may not be written over */
    GError *error;
} QlCall;

struct QlCommand {
    const char *name;
    const char *operands; /* for the help; "PROJECT" also brings --reload and --basis */
    const char *summary;  /* untranslated */
    /* With QL_EXIT_BAD_INPUT, the call's error says why. */
    QlExit (*run)(QlCall *call);
    bool shows_one_state; /* it brings the option --state */
};

/* Parses `options` (which may be NULL) and the common ones, and expects from `least` to `most` operands. */
bool ql_call_parse_operands(QlCall *call, const GOptionEntry *options, guint least, guint most);
bool ql_call_parse(QlCall *call, const GOptionEntry *options);

/* These leave the result untouched if `text` is NULL. */
bool ql_call_number(QlCall *call, const char *option, const char *text, const char *unit, double *value);
bool ql_call_positive(QlCall *call, const char *option, const char *text, const char *unit, double *value);
bool ql_call_choice(QlCall *call, const char *option, const char *text, const char *const *choices,
                    int *choice);
bool ql_call_require(QlCall *call, const char *option, const void *value);
/* Frequencies separated by commas, in the order given, as an array of double. */
GArray *ql_call_frequencies(QlCall *call, const char *option, const char *text);

/* An option named as the parameter; `hints` keeps the text of its help. */
GOptionEntry ql_param_option(const QlParam *param, char **text, GPtrArray *hints);
bool ql_call_param(QlCall *call, const QlParam *param, const char *text, double *value);

bool ql_call_save(QlCall *call, const QlProject *project, const char *path);
QlFile *ql_call_load_file(QlCall *call, const char *path);
/* All these catalogues as one new library. What could not be read is printed as warnings; with `strictly`, a
 * bad row of a table is an error. */
QlLibrary *ql_call_load_libraries(QlCall *call, char *const *paths, bool strictly);
/* Notes its files as inputs, and warns of those outside its folder. */
QlProject *ql_call_open_project(QlCall *call, const char *path);
/* Loads the first operand and prints its warnings. */
QlProject *ql_call_load_project(QlCall *call);
/* The place in ql_project_state_names() that --state names, or QL_WORST_STATE without it. */
bool ql_call_state(QlCall *call, const QlProject *project, int *state);
/* Loads the project as one case: the worst of the state that --state names, or else of all. */
QlProject *ql_call_load_case(QlCall *call);
/* The same for a command that solves one circuit: as built, with typical values for what is not stated. */
QlProject *ql_call_load_circuit(QlCall *call);
bool ql_call_write(QlCall *call, const char *path, const char *contents, size_t length);

/* Always UTF-8, whatever the locale. */
void ql_print(const char *format, ...) G_GNUC_PRINTF(1, 2);
void ql_print_table(const QlOutputTable *table);
/* To standard error, each after `label`. */
void ql_print_notes(const char *label, const GPtrArray *notes);
void ql_print_warnings(const GPtrArray *notes);
/* Of a project that is one case. */
void ql_print_assumptions(const QlProject *project);
/* For a command that prints margins but no verdict: what is assumed, and what would stand in the way of a pass.
 */
void ql_print_open_points(const QlProject *project);

void ql_tabulate_scattering(QlOutputTable *table, const QlScattering *scattering, bool modal, bool with_phase);

extern const QlCommand ql_predict_command, ql_check_command, ql_compare_command, ql_sparams_command,
    ql_impedance_command, ql_read_command, ql_convert_command, ql_limit_command, ql_receive_command,
    ql_spectrum_command, ql_extract_command, ql_insertion_loss_command, ql_outlet_command, ql_export_command,
    ql_safety_command, ql_design_command, ql_tolerance_command, ql_sweep_command, ql_plot_command,
    ql_report_command, ql_parts_command, ql_replace_command;
