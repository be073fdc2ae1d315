#include "core/math/formula.h"

static void clear_formula(void *formula)
{
    g_array_unref(((QlFormula *)formula)->steps);
}

QL_DEFINE_SHARED(QlFormula, ql_formula, clear_formula)

QlFormula *ql_formula_new(void)
{
    QlFormula *formula = g_atomic_rc_box_new(QlFormula);
    formula->steps = g_array_new(FALSE, FALSE, sizeof(QlFormulaStep));
    return formula;
}

static int operand_count(QlOp op)
{
    return op == QL_OP_IF ? 3 : op >= QL_OP_ADD ? 2 : op >= QL_OP_SQRT;
}

/* Real where it can be, so that (-2)^3 is exactly -8. */
static QlComplex power(QlComplex x, QlComplex y)
{
    double real = cimag(x) == 0 && cimag(y) == 0 ? pow(creal(x), creal(y)) : NAN;
    return isnan(real) ? cpow(x, y) : real;
}

static QlComplex apply(QlOp op, const QlComplex v[3])
{
    static QlComplex (*const functions[])(QlComplex) = {
        [QL_OP_SQRT] = csqrt, [QL_OP_EXP] = cexp,  [QL_OP_LN] = clog,    [QL_OP_SIN] = csin,
        [QL_OP_COS] = ccos,   [QL_OP_TAN] = ctan,  [QL_OP_ATAN] = catan, [QL_OP_SINH] = csinh,
        [QL_OP_COSH] = ccosh, [QL_OP_TANH] = ctanh};
    switch (op) {
    case QL_OP_ABS:
        return cabs(v[0]);
    case QL_OP_LOG10:
        return clog(v[0]) / G_LN10;
    case QL_OP_SIGN:
        return (creal(v[0]) > 0) - (creal(v[0]) < 0);
    case QL_OP_ADD:
        return v[0] + v[1];
    case QL_OP_SUBTRACT:
        return v[0] - v[1];
    case QL_OP_MULTIPLY:
        return v[0] * v[1];
    case QL_OP_DIVIDE:
        return v[0] / v[1];
    case QL_OP_POWER:
        return power(v[0], v[1]);
    case QL_OP_MIN:
    case QL_OP_MAX:
        return v[(creal(v[0]) < creal(v[1])) == (op == QL_OP_MAX)];
    case QL_OP_LESS:
        return creal(v[0]) < creal(v[1]);
    case QL_OP_EQUAL:
        return v[0] == v[1];
    case QL_OP_IF:
        return v[creal(v[0]) > 0.5 ? 1 : 2];
    default:
        return functions[op](v[0]);
    }
}

int ql_formula_add(QlFormula *formula, QlFormulaStep step)
{
    g_return_val_if_fail(formula, 0);
    QlComplex numbers[3] = {0};
    bool is_constant = operand_count(step.op) > 0;
    for (int i = 0; i < operand_count(step.op); i++) {
        is_constant &= ql_formula_step(formula, step.operands[i])->op == QL_OP_NUMBER;
        numbers[i] = ql_formula_step(formula, step.operands[i])->value;
    }
    QlComplex value = is_constant ? apply(step.op, numbers) : 0;
    if (is_constant && cimag(value) == 0)
        step = (QlFormulaStep){.op = QL_OP_NUMBER, .value = creal(value)};
    g_array_append_val(formula->steps, step);
    return (int)formula->steps->len - 1;
}

QlComplex ql_formula_at(const QlFormula *formula, double hz, int probe, double level)
{
    g_return_val_if_fail(formula && formula->steps->len > 0, NAN);
    g_autofree QlComplex *values = g_new0(QlComplex, formula->steps->len);
    for (guint i = 0; i < formula->steps->len; i++) {
        const QlFormulaStep *step = ql_formula_step(formula, i);
        const int *at = step->operands;
        values[i] = step->op == QL_OP_NUMBER ? step->value
                    : step->op == QL_OP_S    ? ql_complex(0, QL_TAU * hz)
                    : step->op == QL_OP_PROBE
                        ? (step->value == probe) * level
                        : apply(step->op, (QlComplex[]){values[at[0]], values[at[1]], values[at[2]]});
    }
    return values[formula->steps->len - 1];
}
