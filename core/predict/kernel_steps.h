/* The steps of a circuit, on one block of frequencies. Part of kernel.c. */
#pragma once

#include "core/math/simd.h"
#include "core/predict/kernel.h"

enum {
    VECTORS = QL_GRID_BLOCK / QL_LANES
};

typedef struct {
    Mat y[VECTORS], inputs[VECTORS];
    Pair own[VECTORS];
    bool has_own, has_inputs;
} Source;

typedef struct {
    Real omega[VECTORS], inverse_omega[VECTORS];
    size_t first, stride;
} Block;

SIMD size_t offset_of(const Block *block, size_t entry, size_t v)
{
    return 2 * entry * block->stride + block->first + v * QL_LANES;
}

SIMD Cx load_entry(const double *planes, const Block *block, size_t entry, size_t v)
{
    const double *at = planes + offset_of(block, entry, v);
    return (Cx){load(at), load(at + block->stride)};
}

SIMD Mat load_matrix(const QlStep *step, const Block *block, size_t entry, size_t v)
{
    Mat m = {load_entry(step->table, block, entry, v), load_entry(step->table, block, entry + 1, v),
             load_entry(step->table, block, entry + 2, v), load_entry(step->table, block, entry + 3, v)};
    if (step->decoupled)
        m.b = m.c = (Cx){0};
    return m;
}

SIMD void carry_currents(Source *source, size_t v, Mat transfer)
{
    if (source->has_own)
        source->own[v] = apply(transfer, source->own[v]);
    if (source->has_inputs)
        source->inputs[v] = mat_mul(transfer, source->inputs[v]);
}

SIMD Cx branch_admittance(const QlStepBranch *branch, const Block *block, size_t v)
{
    Real x = block->omega[v] * branch->l - block->inverse_omega[v] * branch->elastance;
    Real r = splat(branch->r);
    if (branch->table) {
        Cx z = load_entry(branch->table, block, 0, v);
        r += z.re * branch->gain;
        x += z.im * branch->gain;
    }
    Real f = branch->weight / (r * r + x * x);
    return (Cx){r * f + branch->g, -x * f};
}

SIMD bool is_there(const QlStepBranch *branch)
{
    return branch->weight != 0 || branch->g != 0;
}

SIMD bool are_alike(const QlStepBranch *p, const QlStepBranch *q)
{
    return p->weight == q->weight && p->r == q->r && p->l == q->l && p->elastance == q->elastance &&
           p->g == q->g && p->gain == q->gain && p->table == q->table;
}

SIMD QlStepBranch share_of(QlStepBranch branch, double share, bool has_tables)
{
    branch.table = has_tables ? branch.table : NULL;
    branch.weight *= share;
    branch.g *= share;
    return branch;
}

/* y += [s d; d s + 2 y_T] with s, d = (y_L +- y_N)/2 */
SIMD void add_shunts(const QlStep *step, const Block *block, Source *source, bool has_tables)
{
    const QlStepBranch *branches = step->shunt;
    Mat *y = source->y;

    if (!are_alike(&branches[0], &branches[1])) {
        const QlStepBranch l = share_of(branches[0], 0.5, has_tables),
                           n = share_of(branches[1], 0.5, has_tables);
        Real skew = splat(!step->decoupled);
        Cx y_l[VECTORS];
        for (size_t v = 0; v < VECTORS; v++)
            y_l[v] = branch_admittance(&l, block, v);
        for (size_t v = 0; v < VECTORS; v++) {
            Cx y_n = branch_admittance(&n, block, v), s = add(y_l[v], y_n), d = scale(sub(y_l[v], y_n), skew);
            y[v] = mat_add(y[v], (Mat){.a = s, .b = d, .c = d, .d = s});
        }
    } else if (is_there(&branches[0])) {
        const QlStepBranch both = share_of(branches[0], 1, has_tables);
        for (size_t v = 0; v < VECTORS; v++) {
            Cx s = branch_admittance(&both, block, v);
            y[v].a = add(y[v].a, s);
            y[v].d = add(y[v].d, s);
        }
    }
    const QlStepBranch across = share_of(branches[2], 2, has_tables);
    for (size_t v = 0; is_there(&across) && v < VECTORS; v++)
        y[v].d = add(y[v].d, branch_admittance(&across, block, v));
}

/* Compiled twice, so that the loops of lumped branches hold no decision. */
static void step_shunt(const QlStep *step, const Block *block, Source *source)
{
    if (step->shunt[0].table || step->shunt[1].table || step->shunt[2].table)
        add_shunts(step, block, source, true);
    else
        add_shunts(step, block, source, false);
}

/* Taking the star point away leaves y_L y_E, y_N y_E and y_L y_N, each over the sum of the three. */
static void step_star(const QlStep *step, const Block *block, Source *source)
{
    for (size_t v = 0; v < VECTORS; v++) {
        Cx l = branch_admittance(&step->shunt[0], block, v), n = branch_admittance(&step->shunt[1], block, v);
        Cx earth = branch_admittance(&step->shunt[2], block, v),
           share = reciprocal(plus(add(add(l, n), earth), QL_LEAK));
        Cx half = scale(mul(earth, share), splat(0.5));
        Cx s = mul(add(l, n), half), d = scale(mul(sub(l, n), half), splat(!step->decoupled));
        source->y[v] = mat_add(source->y[v], (Mat){s, d, d, mul_add(mul(l, n), add(share, share), s)});
    }
}

/* y' = G y and j' = G j for G = diag(first, second) M^-1, which takes the place of M. Like the steps that lead
 * here, it is cut into short loops, whose rounds the processor can overlap. */
static void carry_through(Source *source, Mat *restrict m, const Cx *first, const Cx *second)
{
    Cx inverse[VECTORS];
    for (size_t v = 0; v < VECTORS; v++)
        inverse[v] = reciprocal(mul_sub(m[v].b, m[v].c, mul(m[v].a, m[v].d)));
    for (size_t v = 0; v < VECTORS; v++) {
        Cx upper = mul(first[v], inverse[v]), lower = mul(second[v], inverse[v]);
        m[v] = (Mat){.a = mul(upper, m[v].d),
                     .b = mul(negative(upper), m[v].b),
                     .c = mul(negative(lower), m[v].c),
                     .d = mul(lower, m[v].a)};
    }
    for (size_t v = 0; v < VECTORS; v++) {
        source->y[v] = mat_mul(m[v], source->y[v]);
        carry_currents(source, v, m[v]);
    }
}

/* Equal windings: z = Z/D for each mode, with D = 1 + Z Y. */
static void step_balanced_series(const QlStepSeries *s, const Block *block, Source *source)
{
    const double g_across = s->g, c = s->c, r = s->r_mean, l_cm = s->l_cm, l_dm = s->l_dm;
    Mat m[VECTORS];
    Cx d_cm[VECTORS], d_dm[VECTORS];
    for (size_t v = 0; v < VECTORS; v++) {
        Real omega = block->omega[v];
        Cx across = {splat(g_across), omega * c}, one = {.re = splat(1)};
        Cx z_cm = {splat(r), omega * l_cm}, z_dm = {splat(r), omega * l_dm};
        const Mat *y = &source->y[v];
        d_cm[v] = mul_add(across, z_cm, one);
        d_dm[v] = mul_add(across, z_dm, one);
        m[v] = (Mat){.a = mul_add(y->a, z_cm, d_cm[v]),
                     .b = mul(y->b, z_dm),
                     .c = mul(y->c, z_cm),
                     .d = mul_add(y->d, z_dm, d_dm[v])};
    }
    carry_through(source, m, d_cm, d_dm);
}

/* r + j w l of both windings, with the core's share of l weighed by its permeability. */
SIMD Mat windings_impedance(const QlStepSeries *s, Real omega, bool decoupled)
{
    Cx lost = {0};
    for (int i = 0; i < 4 && s->core_weight[i] > 0; i++) {
        Real x = omega * s->core_tau[i], f = omega * x * s->core_weight[i] / (1 + x * x);
        lost = add(lost, (Cx){f, -f * x});
    }
    Cx skew = add((Cx){splat(s->r_skew), omega * s->l_skew}, scale(lost, splat(s->core_skew)));
    skew = scale(skew, splat(!decoupled));
    return (Mat){add((Cx){splat(s->r_mean), omega * s->l_cm}, scale(lost, splat(s->core_cm))), skew, skew,
                 add((Cx){splat(s->r_mean), omega * s->l_dm}, scale(lost, splat(s->core_dm)))};
}

/*
 * G = (1 + y z)^-1, y' = G y, j' = G j. With the windings Z and Y across them, z = (1 + Z Y)^-1 Z = N/D, where
 * N = Z + det Z adj Y and D = det(1 + Z Y); so G = D (D + y N)^-1 takes one division. Two diagonal
 * branches equal one from L to N on each side, and one across each winding that is negative for DM.
 */
static void step_series(const QlStep *step, const Block *block, Source *source)
{
    const QlStepSeries *s = &step->series;
    bool has_branches = is_there(&s->parallel) || is_there(&s->diagonal);
    if (!has_branches && s->core_weight[0] == 0 && (step->decoupled || (s->r_skew == 0 && s->l_skew == 0))) {
        step_balanced_series(s, block, source);
        return;
    }
    Mat n[VECTORS];
    Cx d[VECTORS], shunt[VECTORS];
    for (size_t v = 0; v < VECTORS; v++) {
        Cx cm = {splat(s->g), block->omega[v] * s->c}, dm = cm;
        if (has_branches) {
            Cx across = add(cm, branch_admittance(&s->parallel, block, v)),
               diagonal = branch_admittance(&s->diagonal, block, v);
            cm = add(across, diagonal);
            dm = sub(across, diagonal);
            shunt[v] = add(diagonal, diagonal);
            source->y[v].d = add(source->y[v].d, shunt[v]);
        }
        Mat z = windings_impedance(s, block->omega[v], step->decoupled);
        Cx determinant = mul_sub(z.b, z.b, mul(z.a, z.d));
        n[v] =
            (Mat){.a = mul_add(determinant, dm, z.a), .b = z.b, .c = z.b, .d = mul_add(determinant, cm, z.d)};
        d[v] = mul_add(cm, n[v].a, plus(mul(z.d, dm), 1));
    }
    for (size_t v = 0; v < VECTORS; v++) {
        n[v] = mat_mul(source->y[v], n[v]);
        n[v].a = add(n[v].a, d[v]);
        n[v].d = add(n[v].d, d[v]);
    }
    carry_through(source, n, d, d);
    for (size_t v = 0; has_branches && v < VECTORS; v++)
        source->y[v].d = add(source->y[v].d, shunt[v]);
}

SIMD Mat transposed(Mat m)
{
    return (Mat){m.a, m.c, m.b, m.d};
}

/* cosh(sqrt x) and sinh(sqrt x)/sqrt x, from their power series at x/4^halvings and the double-angle rules. */
SIMD void hyperbolic(Mat x, int halvings, Mat *cosh_out, Mat *sinhc_out)
{
    x = mat_affine(x, ldexp(1, -2 * halvings), 0);
    Mat c = mat_affine((Mat){0}, 0, 1), s = c;
    for (int n = 14; n > 0; n -= 2) {
        c = mat_affine(mat_mul(x, c), 1.0 / (n * (n - 1)), 1);
        s = mat_affine(mat_mul(x, s), 1.0 / (n * (n + 1)), 1);
    }
    for (int i = 0; i < halvings; i++) {
        s = mat_mul(s, c);
        c = mat_affine(mat_mul(c, c), 2, -1);
    }
    *cosh_out = c;
    *sinhc_out = s;
}

/* A = cosh sqrt(Z Y), B = S Z and C = Y S with S = sinhc sqrt(Z Y), D = A^T; G = (D + y B)^-1, y' = G (C + y
 * A). */
static void step_cable(const QlStep *step, const Block *block, Source *source)
{
    const QlStepCable c = step->cable;
    for (size_t v = 0; v < VECTORS; v++) {
        Real omega = block->omega[v], r = c.r + c.skin * root(omega);
        Cx s = {omega * c.tan_delta, omega}, skew = scale(s, splat(step->decoupled ? 0 : c.c_skew));
        Mat z = {.a = {r, omega * c.l_cm}, .d = {r, omega * c.l_dm}};
        Mat y = {scale(s, splat(c.c_cm)), skew, skew, scale(s, splat(c.c_dm))}, x = mat_mul(z, y), a, sinhc;

        int halvings = 0;
        double size = (norm(x.a) + norm(x.b) + norm(x.c) + norm(x.d))[QL_LANES - 1];
        for (; size > 0.25 && halvings < 100; halvings++)
            size /= 16;
        hyperbolic(x, halvings, &a, &sinhc);
        Mat series = mat_mul(sinhc, z), shunt = mat_mul(y, sinhc);
        for (int piece = 0; piece < (int)c.pieces; piece++) {
            Mat g = mat_inverse(mat_add(transposed(a), mat_mul(source->y[v], series)));
            source->y[v] = mat_mul(g, mat_add(shunt, mat_mul(source->y[v], a)));
            carry_currents(source, v, g);
        }
    }
}

/*
 * In waves, so that a part without transmission works too. The source sends a = R b + P j, with
 * P = (1 + y)^-1 and R = 2P - 1. Behind the part, R' = S22 + T R S12 with T = S21 (1 - R S11)^-1.
 * Back again: Q = (1 + R')^-1, y' = 2Q - 1, j' = 2 Q T P j.
 */
static void step_four_port(const QlStep *step, const Block *block, Source *source)
{
    size_t flip = step->reversed ? 12 : 0;
    for (size_t v = 0; v < VECTORS; v++) {
        Mat p = mat_inverse(mat_affine(source->y[v], 1, 1));
        Mat r = mat_affine(p, 2, -1);
        Mat t = mat_mul(load_matrix(step, block, 8 ^ flip, v),
                        mat_inverse(mat_affine(mat_mul(r, load_matrix(step, block, 0 ^ flip, v)), -1, 1)));
        Mat behind = mat_add(load_matrix(step, block, 12 ^ flip, v),
                             mat_mul(mat_mul(t, r), load_matrix(step, block, 4 ^ flip, v)));
        Mat q = mat_inverse(mat_affine(behind, 1, 1));
        source->y[v] = mat_affine(q, 2, -1);
        carry_currents(source, v, mat_mul(mat_affine(q, 2, 0), mat_mul(t, p)));
    }
}

static void add_own(Source *source, const Source *other, double sign)
{
    for (size_t v = 0; other->has_own && v < VECTORS; v++) {
        Pair base = source->has_own ? source->own[v] : (Pair){0};
        source->own[v] = (Pair){add(base.x, scale(other->own[v].x, splat(sign))),
                                add(base.y, scale(other->own[v].y, splat(sign)))};
    }
    source->has_own |= other->has_own;
}

static void step_join(Source *source, const Source *other)
{
    for (size_t v = 0; v < VECTORS; v++)
        source->y[v] = mat_add(source->y[v], other->y[v]);
    add_own(source, other, 1);
    if (other->has_inputs)
        memcpy(source->inputs, other->inputs, sizeof source->inputs);
    source->has_inputs |= other->has_inputs;
}

/* The measured voltage was (y + y_on)^-1 (j + j_on). */
static void step_measured_on(Source *source, const Source *on)
{
    for (size_t v = 0; v < VECTORS; v++)
        source->inputs[v] = mat_add(source->y[v], on->y[v]);
    source->has_inputs = true;
    add_own(source, on, -1);
}

static void step_open_voltage(const QlStep *step, Source *source)
{
    Pair volts = {{splat(step->voltage[0][0]), splat(step->voltage[0][1])},
                  {splat(step->voltage[1][0]), splat(step->voltage[1][1])}};
    for (size_t v = 0; v < VECTORS; v++)
        source->own[v] = apply(source->y[v], volts);
    source->has_own = true;
}

/* Returns the new top of the stack, which begins one below its first source. */
static Source *run_step(const QlStep *step, const Block *block, Source *top)
{
    switch (step->kind) {
    case QL_STEP_OPEN:
        top++;
        for (size_t v = 0; v < VECTORS; v++)
            top->y[v].a = top->y[v].b = top->y[v].c = top->y[v].d = (Cx){0};
        top->has_own = top->has_inputs = false;
        break;
    case QL_STEP_JOIN:
        step_join(top - 1, top);
        return top - 1;
    case QL_STEP_MEASURED_ON:
        step_measured_on(top - 1, top);
        return top - 1;
    case QL_STEP_SHUNT:
        step_shunt(step, block, top);
        break;
    case QL_STEP_SHUNT_TABLE:
        for (size_t v = 0; v < VECTORS; v++)
            top->y[v] = mat_add(top->y[v], load_matrix(step, block, 0, v));
        break;
    case QL_STEP_SERIES:
        step_series(step, block, top);
        break;
    case QL_STEP_FOUR_PORT:
        step_four_port(step, block, top);
        break;
    case QL_STEP_OPEN_VOLTAGE:
        step_open_voltage(step, top);
        break;
    case QL_STEP_WAVE_INPUT:
        for (size_t v = 0; v < VECTORS; v++)
            top->inputs[v] = mat_affine((Mat){0}, 0, 2);
        top->has_inputs = true;
        break;
    case QL_STEP_INPUT_TABLE:
        for (size_t v = 0; v < VECTORS; v++)
            top->inputs[v] = load_matrix(step, block, 0, v);
        top->has_inputs = true;
        break;
    case QL_STEP_OWN_TABLE:
        for (size_t v = 0; v < VECTORS; v++)
            top->own[v] = (Pair){load_entry(step->table, block, 0, v), load_entry(step->table, block, 1, v)};
        top->has_own = true;
        break;
    case QL_STEP_STAR:
        step_star(step, block, top);
        break;
    case QL_STEP_CABLE:
        step_cable(step, block, top);
        break;
    case QL_STEP_KEEP_CM:
    case QL_STEP_KEEP_DM:
        for (size_t v = 0; v < VECTORS; v++)
            carry_currents(top, v,
                           (Mat){.a.re = splat(step->kind == QL_STEP_KEEP_CM),
                                 .d.re = splat(step->kind == QL_STEP_KEEP_DM)});
        break;
    }
    return top;
}
