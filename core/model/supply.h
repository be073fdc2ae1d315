/* What a product runs on. That decides the LISN, the limit, the words, the parts and the side checks. */
#pragma once

#include "core/model/stage.h"
#include "core/model/trace.h"

typedef enum {
    QL_SUPPLY_EARTHED,
    QL_SUPPLY_TWO_WIRE,
    QL_SUPPLY_DC,
    QL_SUPPLY_COUNT,
} QlSupply;

/* As written in files, by value; NULL-terminated. */
extern const char *const ql_supply_keys[];

#define QL_USUAL_STAGES 5

typedef struct {
    const char *label, *explanation;   /* untranslated */
    const char *lisn, *limit, *preset; /* the keys of what a new project begins with */
    /* The places of a usual filter, from the device outwards. Those at the end may be NULL. */
    const QlStageType *usual[QL_USUAL_STAGES];
} QlSupplyKind;

extern const QlSupplyKind ql_supplies[QL_SUPPLY_COUNT];

/* The translation of `text`, or of what that supply says in its place: "+" for "L". Borrowed. */
const char *ql_supply_word(QlSupply supply, const char *text);
/* The same for the name of a line. */
const char *ql_supply_line_name(QlSupply supply, QlLine line);

/* Its line and detector, such as "L QP", or else its title in the file. The caller frees it. */
char *ql_trace_name(const QlTrace *trace, QlSupply supply);

/* Whether such a part is proposed for that supply. */
bool ql_supply_offers(QlSupply supply, const QlStage *stage);
/* Whether the stage leads current to earth on purpose. */
bool ql_stage_needs_earth(const QlStage *stage);
