/* What stands at either end of the filter: a device or a mains, seen from its L and N terminals. */
#pragma once

#include "core/model/survey.h"

typedef enum {
    QL_TERMINAL_PI,
    QL_TERMINAL_MEASURED,
    QL_TERMINAL_LISN,
    QL_TERMINAL_NETWORK,
    QL_TERMINAL_CONVERTER,
} QlTerminalKind;

extern const char *const ql_terminal_keys[];

/* Per line: the receiver's 50 ohm across `l_h` in series with `r_ohm`. */
typedef struct {
    const char *key, *label;
    double l_h, r_ohm;
    /* With its real parts: a capacitor on the supply side, and one that leads to 1 kohm across the receiver. */
    double supply_f, coupling_f;
    int nominal; /* the row of the network that it has to match */
} QlLisn;

/* Ends with a row whose key is NULL. The first is the default. */
extern const QlLisn ql_lisns[];
const QlLisn *ql_lisn_find(const char *key);

/* Places in QlTerminal.values: R, L and C of each branch, then the open-circuit voltages. */
enum {
    QL_VALUES_PER_BRANCH = 3,
    QL_VALUE_L_DBUV = QL_BRANCH_COUNT * QL_VALUES_PER_BRANCH,
    QL_VALUE_L_DEG,
    QL_VALUE_N_DBUV,
    QL_VALUE_N_DEG,
    QL_VALUE_DOMINANCE_DB,
    QL_VALUE_OWN_Y_F,
    QL_VALUE_OWN_X_F,
    /* A converter's. */
    QL_VALUE_TOPOLOGY,
    QL_VALUE_SWITCHING_HZ,
    QL_VALUE_DUTY,
    QL_VALUE_RISE_S,
    QL_VALUE_FALL_S,
    QL_VALUE_INPUT_VOLT,
    QL_VALUE_OUTPUT_VOLT,
    QL_VALUE_AMPERE,
    QL_VALUE_BOOST_H,
    QL_VALUE_INPUT_F,
    QL_VALUE_STRAY_F,
    QL_VALUE_INPUT_ESR,
    QL_VALUE_INPUT_ESL,
    QL_VALUE_RAILS_F,
    QL_VALUE_MAINS_HZ,
    QL_TERMINAL_VALUES,
};

typedef enum {
    QL_TOPOLOGY_BUCK,
    QL_TOPOLOGY_FLYBACK,
    QL_TOPOLOGY_BOOST_PFC,
} QlTopology;

extern const QlParam ql_terminal_params[QL_TERMINAL_VALUES];
extern const char *const ql_branch_keys[];

/* A typical impedance for a kind of device that has not been measured. */
typedef struct {
    const char *key, *label;
    double values[QL_BRANCH_COUNT * QL_VALUES_PER_BRANCH];
    /* As built, the shares of such devices whose input is a film capacitor, and an inductor; the rest have a
     * bulk capacitor. */
    double film_share, inductor_share;
} QlPreset;

extern const QlPreset ql_presets[];
const QlPreset *ql_preset_find(const char *key);

struct QlTerminal {
    QlTerminalKind kind;
    guint id;
    const QlLisn *lisn;

    /* The impedance is a two-port file, or else three branches, each open, measured or given by its values. */
    QlPart *two_port;
    bool open[QL_BRANCH_COUNT];
    QlPart *branch_parts[QL_BRANCH_COUNT];
    double values[QL_TERMINAL_VALUES];
    const QlPreset *preset; /* the branches began as this guess, and count as assumed */

    bool knows_own[2]; /* beside a preset: the user has stated the device's own Y and X capacitance, or none */
    bool is_estimated; /* the two-port was derived from data that leave it open */

    bool has_source[2]; /* of a pi network, on L and N */

    /* A network is its stages, from the filter outwards, and behind them all its ends in parallel. */
    GArray *stages;
    GPtrArray *ends;
    char *name; /* may be NULL */

    QlSurvey *survey; /* NULL without scans */
    /* The one case that the solver is driven by: of a measured terminal the first, until ql_project_cases()
     * picks each in turn. A converter gets its own there. */
    QlEmissions *emissions;
    QlTerminal *measured_on; /* for the scans that name no mains of their own; set whenever there are scans */
    QlLine dominant;         /* the user's word that the noise is mostly CM or DM; else QL_LINE_UNSTATED */
};

/* A pi network starts open and quiet, a LISN as the 50 µH one. */
QlTerminal *ql_terminal_new(QlTerminalKind kind);
QlTerminal *ql_terminal_copy(const QlTerminal *terminal);
void ql_terminal_free(void *terminal);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlTerminal, ql_terminal_free)

void ql_terminal_apply_preset(QlTerminal *terminal, const QlPreset *preset);
void ql_terminal_set_two_port(QlTerminal *terminal, const QlPart *part);
void ql_terminal_set_branch_part(QlTerminal *terminal, QlBranchPlace place, const QlPart *part);
/*
 * Gives the terminal these scans instead of its own, and keeps its kind; none is allowed. Unless the terminal
 * already says where they were taken, that was on `measured_on`, or with NULL on the 50 µH LISN.
 */
bool ql_terminal_set_scans(QlTerminal *terminal, const GPtrArray *scans, const QlTerminal *measured_on,
                           GError **error);
/* A new array of its scans, which may be empty. */
GPtrArray *ql_terminal_copy_scans(const QlTerminal *terminal);
/* Lets the scans stand in for the terminal's own sources or converter model. */
void ql_terminal_make_measured(QlTerminal *terminal);

/* The lumped or branch-wise impedance of a terminal that has no two-port file. */
QlSections ql_terminal_sections(const QlTerminal *terminal);
bool ql_terminal_is_noisy(const QlTerminal *terminal);

static inline QlTerminal *ql_terminal_end(const QlTerminal *network, guint index)
{
    return network->ends->pdata[index];
}

/* Whether `id` is the terminal or one of the ends inside it. */
bool ql_terminal_contains(const QlTerminal *terminal, guint id);
/* The terminal and the ends inside it, each before its own ends. */
GPtrArray *ql_terminal_outlets(const QlTerminal *terminal);

/* Calls `visit` for the terminal and each one inside it. */
void ql_terminal_walk(QlTerminal *terminal, void (*visit)(QlTerminal *terminal, void *data), void *data);
