/* One step of a filter. A type is a file in stages/ and a row in ql_stage_types. */
#pragma once

#include "core/model/param.h"
#include "core/model/section.h"

#define QL_MAX_PARAMS 12
/* A stage's values go on behind its type's own with its magnetic coupling to each of the next few stages. */
#define QL_COUPLING_REACH 3
#define QL_STAGE_VALUES (QL_MAX_PARAMS + QL_COUPLING_REACH)
#define QL_MAX_STAGES 256
#define QL_REF_BYTES 24

typedef struct QlStage QlStage;

typedef enum {
    QL_STAGE_DATA_NONE,
    QL_STAGE_DATA_FOUR_PORT,
    QL_STAGE_DATA_IMPEDANCE,
    QL_STAGE_DATA_NETLIST,
    QL_STAGE_DATA_CURRENTS,
    QL_STAGE_DATA_DATASHEET,
    QL_STAGE_DATA_CM_CURVE, /* optional */
} QlStageData;

/* The sections of the Add menu. */
typedef enum {
    QL_GROUP_BASIC,
    QL_GROUP_MORE,
    QL_GROUP_CANCELLING,
    QL_GROUP_WIRING,
    QL_GROUP_DATA,
    QL_GROUP_COUNT,
} QlStageGroup;

typedef struct {
    const char *key;
    const char *label; /* untranslated */
    const QlParam *params;
    int param_count;
    QlStageData data;
    void (*describe)(const QlStage *stage, QlSections *sections);
    QlStageGroup group;
    /* Optional: what is wrong with values that are each possible on their own. */
    bool (*check)(const QlStage *stage, GError **error);
    const char *letters; /* of its designators; by default they follow from the unit of the first value */
} QlStageType;

/* What a stage is ordered as. A figure of 0 is not stated. */
typedef struct {
    const char *number; /* interned; NULL for a stage that is only its values */
    double price;       /* of all its pieces */
    double rated_a, rated_v;
    bool rated_dc; /* the voltage is a direct one */
} QlArticle;

/* How far one drawn product lies from the data of its part. */
typedef struct {
    double gain_db[2]; /* of the impedance, of the piece in L and of that in N */
    double skew_h;     /* what the L winding has more than the N winding */
} QlDeviation;

struct QlStage {
    const QlStageType *type;
    guint id;               /* unique in a project, and kept through edits */
    char ref[QL_REF_BYTES]; /* its designator, such as C1; empty until a project gives it one */
    double values[QL_STAGE_VALUES];
    guint32 unstated; /* by bit: the values that nobody has given. They are 0, and as built typical. */
    QlDeviation deviation;
    QlArticle article;
    double fitted_to_hz; /* above it, a fitted model does not follow its measurement; 0 for any other stage */
    bool bypassed;
    bool locked;   /* the design tools leave it as it is */
    bool unlinked; /* L and N are set one by one */
    QlPart *part;
};

/* NULL-terminated, in the order of the Add menu. */
extern const QlStageType *const ql_stage_types[];
extern const QlStageType ql_x_cap_type, ql_y_caps_type, ql_cm_choke_type, ql_dm_choke_type, ql_measured_type,
    ql_rc_damper_type, ql_rl_damper_type, ql_resistor_type, ql_ferrite_type, ql_star_caps_type,
    ql_feedthrough_type, ql_crossed_x_caps_type, ql_tapped_choke_type, ql_crossed_choke_type, ql_cable_type,
    ql_breaker_type, ql_part_type, ql_netlist_type, ql_currents_type, ql_datasheet_type, ql_ceramic_type,
    ql_electrolytic_type, ql_inductor_type;

/* Where a two-terminal part sits: the first value of its stage. */
typedef enum {
    QL_PLACE_ACROSS,
    QL_PLACE_TO_EARTH,
    QL_PLACE_L_TO_EARTH,
    QL_PLACE_N_TO_EARTH,
    QL_PLACE_IN_BOTH,
    QL_PLACE_IN_L,
    QL_PLACE_IN_N,
} QlPartPlace;

extern const QlParam ql_part_params[];
#define ql_place_param (&ql_part_params[0])

/* A stage that takes the part: a two-terminal one, which goes to `place`, a four-port or a subcircuit. */
QlStage ql_stage_of_part(QlPart *part, QlPartPlace place);

/* Round wires, a distance apart between their centres, in a uniform insulation. */
typedef struct {
    const char *label;
    double area_mm2, l_to_n_mm, l_to_earth_mm, n_to_earth_mm, permittivity;
} QlCableGeometry;

/* Ends with a row whose label is NULL. */
extern const QlCableGeometry ql_cable_presets[];
void ql_cable_set_geometry(QlStage *cable, const QlCableGeometry *geometry);

const QlStageType *ql_stage_type_find(const char *key);
/* NULL for a place in the values that the type does not use. */
const QlParam *ql_stage_param(const QlStageType *type, int index);
int ql_stage_param_index(const QlStageType *type, const char *key);

/* A generic part with plausible parasitics. */
QlStage ql_stage_initial(const QlStageType *type);
/* The same with only the values that are printed on a part. */
QlStage ql_stage_rated(const QlStageType *type);
QlSections ql_stage_sections(const QlStage *stage);

/* Whether the type is of use without a file. */
static inline bool ql_stage_type_is_lumped(const QlStageType *type)
{
    return type->data == QL_STAGE_DATA_NONE || type->data == QL_STAGE_DATA_CM_CURVE;
}

static inline bool ql_stage_is_stated(const QlStage *stage, int param)
{
    return !(stage->unstated >> param & 1);
}

/* Leaves that value open, if it is one that has a typical size. */
void ql_stage_unstate(QlStage *stage, int param);

/* The value counts as stated from now on. Also sets the twin of a linked value. */
void ql_stage_set(QlStage *stage, int param, double value);
/* Linking gives N the values of L. */
void ql_stage_set_linked(QlStage *stage, bool linked);
bool ql_stage_has_twins(const QlStage *stage);
bool ql_stage_is_balanced(const QlStage *stage);

/* Of a stage that was measured under load. */
double ql_stage_current_a(const QlStage *stage);

/* Translated and borrowed: the label of its type, or the kind of part that its data show. */
const char *ql_stage_kind_name(const QlStage *stage);
/* The main values, such as "2 × 3.3 nF"; or for data, the part number or the file's name. */
char *ql_stage_summary(const QlStage *stage);

/* Arrays of QlStage that own their parts. */
GArray *ql_stages_new(void);
GArray *ql_stages_copy(const GArray *stages);
#define ql_stage_at(stages, index) (&g_array_index(stages, QlStage, index))
/* The last stage of the run that `first` begins and that couplings tie together; `first` if there are none. */
guint ql_stages_coupled_until(const GArray *stages, guint first);
/* Whether the stage at `index` is coupled to the one `distance` behind it. */
bool ql_stages_are_coupled(const GArray *stages, guint index, guint distance);
bool ql_stages_use(const GArray *stages, const QlStageType *type);
void ql_stages_move(GArray *stages, guint from, guint to);
/* -1 if no stage has that id. */
int ql_stages_find(const GArray *stages, guint id);

/* Fails for values that can be solved, but point to a slip: 100 F, or a CM choke without coupling. */
bool ql_stage_is_plausible(const QlStage *stage, GError **error);
