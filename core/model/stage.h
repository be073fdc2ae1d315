/* One step of a filter. A type is a file in stages/ and a row in ql_stage_types. */
#pragma once

#include "core/model/param.h"
#include "core/model/section.h"

#define QL_MAX_PARAMS 12
#define QL_MAX_STAGES 256

typedef struct QlStage QlStage;

typedef enum {
    QL_STAGE_DATA_NONE,
    QL_STAGE_DATA_FOUR_PORT,
} QlStageData;

typedef struct {
    const char *key;
    const char *label; /* untranslated */
    const QlParam *params;
    int param_count;
    QlStageData data;
    void (*describe)(const QlStage *stage, QlSections *sections);
} QlStageType;

struct QlStage {
    const QlStageType *type;
    guint id; /* unique in a project, and kept through edits */
    double values[QL_MAX_PARAMS];
    bool bypassed;
    bool unlinked; /* L and N are set one by one */
    QlPart *part;
};

/* NULL-terminated, in the order of the Add menu. */
extern const QlStageType *const ql_stage_types[];
extern const QlStageType ql_x_cap_type, ql_y_caps_type, ql_cm_choke_type, ql_dm_choke_type, ql_measured_type;

const QlStageType *ql_stage_type_find(const char *key);
int ql_stage_param_index(const QlStageType *type, const char *key);

/* A generic part with plausible parasitics. */
QlStage ql_stage_initial(const QlStageType *type);
QlSections ql_stage_sections(const QlStage *stage);

/* Also sets the twin of a linked value. */
void ql_stage_set(QlStage *stage, int param, double value);
/* Linking gives N the values of L. */
void ql_stage_set_linked(QlStage *stage, bool linked);
bool ql_stage_has_twins(const QlStage *stage);
bool ql_stage_is_balanced(const QlStage *stage);

/* The main values, such as "2 × 3.3 nF", or the file's name. */
char *ql_stage_summary(const QlStage *stage);

/* Arrays of QlStage that own their parts. */
GArray *ql_stages_new(void);
GArray *ql_stages_copy(const GArray *stages);
#define ql_stage_at(stages, index) (&g_array_index(stages, QlStage, index))
void ql_stages_move(GArray *stages, guint from, guint to);
/* -1 if no stage has that id. */
int ql_stages_find(const GArray *stages, guint id);
