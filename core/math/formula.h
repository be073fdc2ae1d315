/* A formula in the complex frequency s and in some probes, as steps that each use earlier ones. */
#pragma once

#include "core/math/phasor.h"

typedef enum {
    QL_OP_NUMBER,
    QL_OP_S,
    QL_OP_PROBE, /* the one whose place is `value` */
    /* Of one value. */
    QL_OP_SQRT,
    QL_OP_ABS,
    QL_OP_EXP,
    QL_OP_LN,
    QL_OP_LOG10,
    QL_OP_SIN,
    QL_OP_COS,
    QL_OP_TAN,
    QL_OP_ATAN,
    QL_OP_SINH,
    QL_OP_COSH,
    QL_OP_TANH,
    QL_OP_SIGN,
    /* Of two. Comparisons look at the real parts, and give 1 or 0. */
    QL_OP_ADD,
    QL_OP_SUBTRACT,
    QL_OP_MULTIPLY,
    QL_OP_DIVIDE,
    QL_OP_POWER,
    QL_OP_MIN,
    QL_OP_MAX,
    QL_OP_LESS,
    QL_OP_EQUAL,
    QL_OP_IF, /* the second if the first is over 0.5, else the third */
} QlOp;

typedef struct {
    QlOp op;
    int operands[3];
    double value;
} QlFormulaStep;

typedef struct {
    GArray *steps; /* the last gives the result */
} QlFormula;

QL_DECLARE_SHARED(QlFormula, ql_formula)

QlFormula *ql_formula_new(void);
/* Returns the step's place. One that has only numbers as its operands, and a real result, becomes a number. */
int ql_formula_add(QlFormula *formula, QlFormulaStep step);
#define ql_formula_step(formula, index) (&g_array_index((formula)->steps, QlFormulaStep, index))

/* With that one probe at `level`, and all others at 0. */
QlComplex ql_formula_at(const QlFormula *formula, double hz, int probe, double level);
