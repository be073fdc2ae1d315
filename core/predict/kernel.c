#include "core/predict/kernel_steps.h"

/* -400 dBµV, squared */
#define FLOOR_VOLT2 1e-52
static Source *new_stack(const QlProgram *program)
{
    return program->room ? program->room : g_aligned_alloc(program->depth + 2, sizeof(Source), 64);
}

static void free_stack(const QlProgram *program, Source *stack)
{
    if (!program->room)
        g_aligned_free(stack);
}

static const Source *run_block(const QlProgram *program, size_t first, Block *block, Source *stack)
{
    block->first = first;
    block->stride = program->grid->stride;
    for (size_t v = 0; v < VECTORS; v++) {
        block->omega[v] = load(program->grid->hz + first + v * QL_LANES) * QL_TAU;
        block->inverse_omega[v] = 1 / block->omega[v];
    }
    Source *top = stack;
    if (program->start)
        *++top = *(const Source *)program->start;
    for (size_t i = 0; i < program->step_count; i++)
        top = run_step(&program->steps[i], block, top);
    return top;
}

static void reduce(const QlProgram *program, double *planes)
{
    Source *stack = new_stack(program);
    Block block;
    for (size_t first = 0; first < program->grid->stride; first += QL_GRID_BLOCK) {
        const Source *source = run_block(program, first, &block, stack);
        for (size_t v = 0; v < VECTORS; v++) {
            Mat y = source->y[v], inputs = source->has_inputs ? source->inputs[v] : (Mat){0};
            Pair own = source->has_own ? source->own[v] : (Pair){0};
            const Cx entries[QL_NODE_ENTRIES] = {y.a,      y.b,      y.c,      y.d,   inputs.a,
                                                 inputs.b, inputs.c, inputs.d, own.x, own.y};
            for (size_t entry = 0; entry < QL_NODE_ENTRIES; entry++) {
                store(planes + offset_of(&block, entry, v), entries[entry].re);
                store(planes + offset_of(&block, entry, v) + block.stride, entries[entry].im);
            }
        }
    }
    free_stack(program, stack);
}

static void advance(const QlProgram *program, void *state)
{
    Source *stack = new_stack(program);
    Block block;
    *(Source *)state = *run_block(program, 0, &block, stack);
    free_stack(program, stack);
}

static void store_line(double *restrict dbuv, Real volt2[VECTORS][4], size_t line)
{
    for (size_t v = 0; v < VECTORS; v++)
        store(dbuv + v * QL_LANES, logarithm(volt2[v][line] + FLOOR_VOLT2) * (10 / G_LN10) + 120);
}

/* L, N, CM and DM in volts, from normalised modes. */
SIMD void to_outputs(Pair v, const QlLevelJob *job, const Block *block, size_t index, Cx out[4])
{
    if (job->gain)
        v = (Pair){mul(v.x, load_entry(job->gain, block, 0, index)),
                   mul(v.y, load_entry(job->gain, block, 1, index))};
    Cx cm = scale(v.x, splat(QL_CM_SCALE)), half_dm = scale(v.y, splat(QL_DM_SCALE / 2));
    out[0] = add(cm, half_dm);
    out[1] = sub(cm, half_dm);
    out[2] = cm;
    out[3] = add(half_dm, half_dm);
}

/* The normalised modes that each of the job's two measured quantities stands for. */
SIMD void load_inputs(const QlLevelJob *job, const Block *block, size_t v, Pair inputs[2])
{
    Cx first = load_entry(job->volts, block, 0, v), second = load_entry(job->volts, block, 1, v);
    Cx x = scale(first, splat(job->modal ? 1 / QL_CM_SCALE : 1 / QL_DM_SCALE));
    Cx y = scale(second, splat(1 / QL_DM_SCALE));
    inputs[0] = job->modal ? (Pair){x, {0}} : (Pair){x, x};
    inputs[1] = job->modal ? (Pair){{0}, y} : (Pair){y, negative(y)};
}

/* The largest Re(c exp(j phi)) for phi within the window. */
SIMD Real best_in_window(Cx c, Real size, const double window[2])
{
    return choose(c.re >= size * window[0], size, c.re * window[0] + absolute(c.im) * window[1]);
}

/* The edges of |p + q exp(j phi)|. `window` is the cosine and sine of the phase window, or NULL. */
SIMD void band_edges(Cx p, Cx q, const double *window, Real *upper, Real *lower)
{
    Real size_p = root(norm(p)), size_q = root(norm(q));
    if (!window) {
        *upper = size_p + size_q;
        *lower = absolute(size_p - size_q);
        return;
    }
    Cx c = mul((Cx){p.re, -p.im}, q);
    Real base = norm(p) + norm(q), size = size_p * size_q;
    *upper = root(at_least(base + 2 * best_in_window(c, size, window), splat(0)));
    *lower = root(at_least(base - 2 * best_in_window(negative(c), size, window), splat(0)));
}

/* The squared edges in V². */
SIMD void band_at(const QlLevelJob *job, const Block *block, const Source *volts, size_t v,
                  const double *window, size_t lines, Real *uppers, Real *lowers)
{
    Pair inputs[2];
    Cx first[4], second[4], own[4];
    load_inputs(job, block, v, inputs);
    to_outputs(apply(volts->inputs[v], inputs[0]), job, block, v, first);
    to_outputs(apply(volts->inputs[v], inputs[1]), job, block, v, second);
    to_outputs(volts->has_own ? volts->own[v] : (Pair){0}, job, block, v, own);

    for (size_t line = 0; line < lines; line++) {
        Real upper, lower;
        band_edges(first[line], job->antiphase ? negative(second[line]) : second[line],
                   job->phase_window_rad < G_PI ? window : NULL, &upper, &lower);
        if (volts->has_own) {
            /* A third term of unknown phase. */
            Real third = root(norm(own[line]));
            lower = at_least(at_least(lower - third, third - upper), splat(0));
            upper += third;
        }
        uppers[line] = upper * upper;
        lowers[line] = lower * lower;
    }
}

SIMD void exact_at(const QlLevelJob *job, const Block *block, const Source *volts, size_t v, Real squares[4])
{
    Pair total = volts->has_own ? volts->own[v] : (Pair){0};
    if (job->volts) {
        Pair inputs[2];
        load_inputs(job, block, v, inputs);
        Pair driven =
            apply(volts->inputs[v], (Pair){add(inputs[0].x, inputs[1].x), add(inputs[0].y, inputs[1].y)});
        total = (Pair){add(total.x, driven.x), add(total.y, driven.y)};
    } else if (!volts->has_own) {
        total = apply(volts->y[v], total); /* a quiet circuit still has no result outside its data */
    }
    Cx out[4];
    to_outputs(total, job, block, v, out);
    for (size_t line = 0; line < 4; line++)
        squares[line] = norm(out[line]);
}

SIMD bool is_band(const QlLevelJob *job)
{
    return job->volts && !job->has_phase;
}

static void band_levels(const QlLevelJob *job, const Block *block, const Source *volts)
{
    const double window[] = {cos(job->phase_window_rad), sin(job->phase_window_rad)};
    Real upper[VECTORS][4], lower[VECTORS][4];
    for (size_t v = 0; v < VECTORS; v++)
        band_at(job, block, volts, v, window, 4, upper[v], lower[v]);
    for (size_t line = 0; line < 4; line++) {
        store_line(job->upper_dbuv[line] + block->first, upper, line);
        store_line(job->lower_dbuv[line] + block->first, lower, line);
    }
}

static void exact_levels(const QlLevelJob *job, const Block *block, const Source *volts)
{
    Real squares[VECTORS][4];
    for (size_t v = 0; v < VECTORS; v++)
        exact_at(job, block, volts, v, squares[v]);
    for (size_t line = 0; line < 4; line++)
        store_line(job->upper_dbuv[line] + block->first, squares, line);
}

SIMD Pair by_cramer(const Mat *y, Cx inverse_determinant, Pair j)
{
    return (Pair){.x = mul(inverse_determinant, mul_sub(y->b, j.y, mul(y->d, j.x))),
                  .y = mul(inverse_determinant, mul_sub(y->c, j.x, mul(y->a, j.y)))};
}

/* v = y^-1 j, in place: the currents of the result are voltages. */
static const Source *solve_block(const QlProgram *program, size_t first, Block *block, Source *stack)
{
    Source *source = (Source *)run_block(program, first, block, stack);
    Mat *y = source->y;
    Cx inverse[VECTORS];
    for (size_t v = 0; v < VECTORS; v++) {
        y[v].a.re += QL_LEAK;
        y[v].d.re += QL_LEAK;
        inverse[v] = reciprocal(mul_sub(y[v].b, y[v].c, mul(y[v].a, y[v].d)));
    }
    for (size_t v = 0; source->has_own && v < VECTORS; v++)
        source->own[v] = by_cramer(&y[v], inverse[v], source->own[v]);
    for (size_t v = 0; source->has_inputs && v < VECTORS; v++) {
        Mat j = source->inputs[v];
        Pair cm = by_cramer(&y[v], inverse[v], (Pair){.x = j.a, .y = j.c}),
             dm = by_cramer(&y[v], inverse[v], (Pair){.x = j.b, .y = j.d});
        source->inputs[v] = (Mat){.a = cm.x, .b = dm.x, .c = cm.y, .d = dm.y};
    }
    return source;
}

static void levels(const QlProgram *program, const QlLevelJob *jobs, int job_count, size_t from, size_t to)
{
    Source *stack = new_stack(program);
    Block block;
    for (size_t first = from; first < to; first += QL_GRID_BLOCK) {
        const Source *volts = solve_block(program, first, &block, stack);
        for (int i = 0; i < job_count; i++)
            (is_band(&jobs[i]) ? band_levels : exact_levels)(&jobs[i], &block, volts);
    }
    free_stack(program, stack);
}

static void weigh(const QlLevelJob *job, const Block *block, const Source *volts, size_t lines, Real *highest)
{
    bool narrowed = is_band(job) && job->phase_window_rad < G_PI;
    const double window[] = {narrowed ? cos(job->phase_window_rad) : 0,
                             narrowed ? sin(job->phase_window_rad) : 0};
    for (size_t v = 0; v < VECTORS; v++) {
        Real upper[4], lower[4], weight = load(job->weights + offset_of(block, 0, v));
        if (is_band(job))
            band_at(job, block, volts, v, window, lines, upper, lower);
        else
            exact_at(job, block, volts, v, upper);
        for (size_t line = 0; line < lines; line++) {
            Real ratio = choose(weight > 0, upper[line] * weight, splat(0));
            highest[line] = at_least(highest[line], ratio) + 0 * ratio;
        }
    }
}

static void excess(const QlProgram *program, const QlLevelJob *jobs, int job_count, int lines, double *ratios)
{
    Source *stack = new_stack(program);
    Block block;
    Real highest[4] = {0};
    for (size_t first = 0; first < program->grid->stride; first += QL_GRID_BLOCK) {
        const Source *volts = solve_block(program, first, &block, stack);
        for (int i = 0; i < job_count; i++)
            weigh(&jobs[i], &block, volts, (size_t)lines, highest);
    }
    for (int line = 0; line < lines; line++) {
        ratios[line] = 0;
        for (int lane = 0; lane < QL_LANES; lane++)
            ratios[line] = MAX(ratios[line], highest[line][lane]) + 0 * ratios[line];
    }
    free_stack(program, stack);
}

static void transfer(const QlProgram *program, guint64 blocks, float *planes)
{
    typedef float Singles __attribute__((vector_size(QL_LANES * sizeof(float))));
    Source *stack = new_stack(program);
    Block block;
    for (size_t first = 0; first < program->grid->stride; first += QL_GRID_BLOCK, blocks >>= 1) {
        if (!(blocks & 1))
            continue;
        const Source *volts = solve_block(program, first, &block, stack);
        for (size_t v = 0; v < VECTORS; v++) {
            Mat t = volts->inputs[v];
            const Real parts[] = {t.a.re, t.a.im, t.b.re, t.b.im, t.c.re, t.c.im, t.d.re, t.d.im};
            for (size_t plane = 0; plane < G_N_ELEMENTS(parts); plane++) {
                Singles singles = __builtin_convertvector(parts[plane], Singles);
                memcpy(planes + plane * block.stride + first + v * QL_LANES, &singles, sizeof singles);
            }
        }
    }
    free_stack(program, stack);
}

#define KERNEL G_PASTE(ql_kernel_, QL_LANES)
extern const QlKernel KERNEL;
const QlKernel KERNEL = {.name = G_STRINGIFY(QL_LANES) " lanes",
                         .lanes = QL_LANES,
                         .reduce = reduce,
                         .levels = levels,
                         .excess = excess,
                         .advance = advance,
                         .state_size = sizeof(Source),
                         .transfer = transfer};
