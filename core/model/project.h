/* Everything that the user has set. An edit works on a copy, so a project that has been shared never changes.
 */
#pragma once

#include "core/model/limit.h"
#include "core/model/supply.h"
#include "core/model/terminal.h"

typedef enum {
    QL_SWEEP_FROM_DATA,
    QL_SWEEP_LOG,
    QL_SWEEP_LINEAR,
    QL_SWEEP_LIST,
} QlSweepKind;

/* What the checks and the design tools work with. */
enum {
    QL_SETTING_MAINS_VOLT,
    QL_SETTING_MAINS_HZ,
    QL_SETTING_LEAKAGE_A,
    QL_SETTING_SAFE_VOLT,
    QL_SETTING_DISCHARGE_S,
    QL_SETTING_POWER_W,
    QL_SETTING_LOWEST_VOLT,
    QL_SETTING_MARGIN_DB,
    QL_SETTING_SPLIT,
    QL_SETTING_CURRENT_A,
    QL_SETTING_C_TOLERANCE,
    QL_SETTING_L_TOLERANCE,
    QL_SETTING_WINDING_TOLERANCE,
    QL_SETTING_STRAY_TOLERANCE,
    QL_SETTING_COUNT,
};

extern const QlParam ql_setting_params[QL_SETTING_COUNT];

/* The id under which the settings are knobs. */
#define QL_SETTINGS_ID G_MAXUINT

/* What a prediction is of. */
typedef enum {
    QL_BASIS_AS_DRAWN, /* exactly the stated circuit */
    QL_BASIS_AS_BUILT, /* the products that agree with all that is stated */
} QlBasis;

/* Where the filter sits, which decides how much noise gets round it. */
typedef enum {
    QL_BUILD_OPEN,
    QL_BUILD_SHIELDED,
} QlBuild;

/* As written in files, by value; NULL-terminated. */
extern const char *const ql_basis_keys[], *const ql_build_keys[];
/* Translated and borrowed. */
const char *ql_build_label(QlBuild build);

typedef struct {
    QlBasis basis;
    QlBuild build;
    QlSupply supply;
    char *title, *author; /* of the device, and of the report; each may be NULL */
    QlSweepKind sweep_kind;
    QlGrid *sweep; /* NULL with QL_SWEEP_FROM_DATA */
    QlTerminal *device, *mains;
    GArray *filter; /* QlStage, from the device to the mains */
    QlLimit *limit; /* may be NULL */
    /* QlTerminal, each named as a state: the device as it is in that state, without scans. A converter or a
     * pi network with sources is that state's noise, too. */
    GPtrArray *states;
    GArray *accepted_gaps; /* QlSpan: the user's word that no data are needed there */
    double settings[QL_SETTING_COUNT];
    guint last_id;
} QlProject;

QL_DECLARE_SHARED(QlProject, ql_project)

/* A quiet, open device on the 50 µH LISN. */
QlProject *ql_project_new(void);
/* A new project as built, which waits for scans of a product on that supply. */
QlProject *ql_project_start(QlSupply supply);
/* The supply, with its usual voltages and frequency. */
void ql_project_set_supply(QlProject *project, QlSupply supply);
/* The same, and its usual LISN and limit. The scans keep their LISN, and are presumed until they are confirmed.
 */
void ql_project_change_supply(QlProject *project, QlSupply supply);
/* Scans through a shielded filter are too quiet for one on the board, so that move leaves them presumed, too.
 */
void ql_project_move_filter(QlProject *project, QlBuild build);
QlProject *ql_project_copy(const QlProject *project);

/* Gives an id to each stage and terminal that has none, and a designator to each such stage of the filter. */
void ql_project_assign_ids(QlProject *project);
QlStage *ql_project_find_stage(const QlProject *project, guint id);
QlTerminal *ql_project_find_terminal(const QlProject *project, guint id);
/* The filter, or the stages of a network: whichever holds that stage. NULL if none does. */
GArray *ql_project_list_of(const QlProject *project, guint stage_id);
/* The network that has this end; NULL if none has. */
QlTerminal *ql_project_parent_of(const QlProject *project, guint end_id);
/* Borrowed QlTerminal: the device, the mains, the states, and all inside them. */
GPtrArray *ql_project_terminals(const QlProject *project);
/* Takes `terminal`, which gets the id of the one that it replaces. */
void ql_terminal_replace(QlTerminal **slot, QlTerminal *terminal);

/* Takes `device`, which gets the id and the scans of the present one. */
void ql_project_replace_device(QlProject *project, QlTerminal *device);

/* Adds scans of which it is only presumed that they were taken with the present filter on the present mains.
 * `state` may be NULL. */
bool ql_project_add_presumed(QlProject *project, const GPtrArray *scans, const char *state, GError **error);
/* Whether the setup has the present filter and the present mains. As built, another part of the same value
 * makes another filter. */
bool ql_project_is_as_measured(const QlProject *project, const QlSetup *setup);

/* A new array of the borrowed names of all states, sorted; NULL stands for the one without a name. */
GPtrArray *ql_project_state_names(const QlProject *project);
/* The state's own description of the device; NULL if it has none. */
QlTerminal *ql_project_find_state(const QlProject *project, const char *name);

/* The same, which if there is none yet begins as a copy of the device without its scans. */
QlTerminal *ql_project_describe_state(QlProject *project, const char *name);

/* One draggable value: a parameter of the stage or terminal with that id. */
typedef struct {
    guint id;
    int param;
} QlKnob;

/* NULL if the knob's owner is gone. */
const QlParam *ql_project_knob_param(const QlProject *project, QlKnob knob);
double ql_project_knob_value(const QlProject *project, QlKnob knob);
void ql_project_set_knob(QlProject *project, QlKnob knob, double value);

/* A new copy of the project with a copy of that filter, which may be NULL for none. */
QlProject *ql_project_with_filter(const QlProject *project, const GArray *filter);
/* The same with the supply's usual filter; of its QL_USUAL_STAGES rated `values`, 0 leaves a part out. */
QlProject *ql_project_with_usual_filter(const QlProject *project, const double *values);
void ql_project_set_sweep(QlProject *project, QlSweepKind kind, const QlGrid *sweep);
void ql_project_set_limit(QlProject *project, const QlLimit *limit);

/* Borrowed QlPart of the terminals and stages, bypassed ones on request. */
GPtrArray *ql_project_parts(const QlProject *project, bool with_bypassed);
/* Borrowed QlFile, each once. */
GPtrArray *ql_project_files(const QlProject *project);
