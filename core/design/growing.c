/*
 * The search where there are too many filters to try. Only the most promising grow by another part, chosen from
 * a few that stand for all, and judged roughly. Parts are then exchanged for similar ones, and the best of each
 * family are judged in full.
 */
#include "core/design/hunt.h"
#include "core/math/dice.h"
#include "core/parallel.h"

enum {
    TRIED_PER_PLACE = 900, /* the filters that grow, times the parts to choose from */
    MOST_SAMPLES = 48,
    FINAL_FAMILIES = 20,
    TRIES_PER_FAMILY = 8,
    NEAREST_FAMILIES = 24,
};

/* The few products may misjudge one filter against another by this much. */
#define SLACK_DB 2.0

typedef struct {
    QlOrdering ordering;      /* its margin is that of the few products */
    double margin_db, chance; /* of all; NAN until they were asked */
} Tried;

typedef struct {
    QlHunt *hunt;
    GArray *tried;
    GHashTable *seen;
    GArray *samples; /* guint: the choices that stand for all */
    guint first_new;
    double offset_db;  /* from the margins of the few products to those of all */
    GPtrArray *picked; /* Tried, for the work at hand */
} Growth;

#define tried_at(growth, index) (&g_array_index((growth)->tried, Tried, index))

static bool in_parallel(Growth *growth, size_t count, void (*run)(size_t, void *, void *), double from,
                        double to)
{
    return ql_parallel_run((QlParallelWork){.count = count,
                                            .run = run,
                                            .new_scratch = ql_new_solver_scratch,
                                            .free_scratch = ql_free_solver_scratch,
                                            .data = growth,
                                            .progress = growth->hunt->search.progress,
                                            .from = from,
                                            .to = to});
}

/* Notes the filter that has `choice` at `place`, instead of or before the part that is there. */
static void note_variant(Growth *growth, const QlOrdering *parent, int place, guint choice, bool replaces)
{
    QlPath path = {0};
    guint64 key = 0;
    for (int i = 0; i < parent->count + !replaces; i++) {
        guint index = i == place ? choice : parent->parts[i - (i > place && !replaces)];
        key = ql_dice_mix(key, index + 1);
        if (!ql_path_extend(&path, growth->hunt, index))
            return;
    }
    if (g_hash_table_add(growth->seen, g_memdup2(&key, sizeof key))) {
        path.ordering.margin_db = -INFINITY;
        g_array_append_vals(growth->tried, &(Tried){.ordering = path.ordering, .margin_db = NAN, .chance = NAN},
                            1);
    }
}

static void judge_roughly(size_t item, void *solver, void *data)
{
    const Growth *growth = data;
    QlOrdering *ordering = &tried_at(growth, growth->first_new + item)->ordering;
    g_autoptr(GArray) filter = ql_hunt_filter(growth->hunt, ordering);
    ordering->margin_db = ql_target_margin_db(growth->hunt->thin, solver, filter);
}

static void judge_fully(const Growth *growth, QlSolver *solver, Tried *tried)
{
    g_autoptr(GArray) filter = ql_hunt_filter(growth->hunt, &tried->ordering);
    const QlTarget *target = growth->hunt->target;
    if (isnan(tried->margin_db) && target->ensembles->len > 0) {
        tried->chance = ql_target_chance(target, solver, filter, &tried->margin_db);
    } else if (isnan(tried->margin_db)) {
        tried->margin_db = ql_target_margin_db(target, solver, filter);
        tried->chance = tried->margin_db >= 0;
    }
}

static int by_margin(const void *a, const void *b)
{
    const QlOrdering *first = &((const Tried *)a)->ordering, *second = &((const Tried *)b)->ordering;
    return ql_compare_doubles(&second->margin_db, &first->margin_db);
}

static int by_score(const void *a, const void *b)
{
    gint64 first = ((const Tried *)a)->ordering.score, second = ((const Tried *)b)->ordering.score;
    return first != second ? (first > second) - (first < second) : by_margin(a, b);
}

/* The first of each family in the present order, among those of `count` parts (or any, with -1) and that
 * margin. */
static void pick_families(Growth *growth, int count, double least_db, guint most)
{
    g_autoptr(GHashTable) families = g_hash_table_new(g_int64_hash, g_int64_equal);
    for (guint i = 0; i < growth->tried->len && g_hash_table_size(families) < most; i++) {
        QlOrdering *ordering = &tried_at(growth, i)->ordering;
        if ((count < 0 || ordering->count == count) && ordering->margin_db >= least_db &&
            g_hash_table_add(families, &ordering->family))
            g_ptr_array_add(growth->picked, tried_at(growth, i));
    }
}

/* In the order of score: each that gains at least a step on all cheaper ones. */
static void pick_front(Growth *growth, int count, guint most)
{
    double least_db = INFINITY, most_db = -INFINITY, reached_db = -INFINITY;
    for (guint i = 0; i < growth->tried->len; i++) {
        const QlOrdering *ordering = &tried_at(growth, i)->ordering;
        if ((count < 0 || ordering->count == count) && isfinite(ordering->margin_db)) {
            least_db = isinf(least_db) ? ordering->margin_db : least_db;
            most_db = fmax(most_db, ordering->margin_db);
        }
    }
    for (guint i = 0; i < growth->tried->len; i++) {
        const QlOrdering *ordering = &tried_at(growth, i)->ordering;
        if ((count < 0 || ordering->count == count) && ordering->margin_db > reached_db) {
            reached_db = ordering->margin_db + (most_db - least_db) / most;
            g_ptr_array_add(growth->picked, tried_at(growth, i));
        }
    }
}

/* The cheapest or smallest choice of each kind in each stretch of sizes, with stretches as narrow as can be. */
static void choose_samples(Growth *growth)
{
    const QlHunt *hunt = growth->hunt;
    for (guint i = 0; i < hunt->choices->len; i++)
        g_array_append_val(growth->samples, i);
    for (int round = 0; growth->samples->len > MOST_SAMPLES && round < 30; round++) {
        g_autoptr(GHashTable) stretches = g_hash_table_new(NULL, NULL);
        g_array_set_size(growth->samples, 0);
        for (guint rank = 0; rank < hunt->choices->len; rank++) {
            guint index = g_array_index(hunt->by_score, guint, rank);
            const QlPartChoice *choice = ql_hunt_choice(hunt, index);
            int stretch = (int)floor(choice->size / (0.1 * pow(1.25, round)));
            if (g_hash_table_add(stretches, GUINT_TO_POINTER((guint)ql_dice_mix(choice->type_hash,
                                                                                (guint64)(stretch + 1000)))))
                g_array_append_val(growth->samples, index);
        }
    }
}

static int by_distance(const void *a, const void *b, void *distances)
{
    return ql_compare_doubles((double *)distances + *(const guint *)a, (double *)distances + *(const guint *)b);
}

/* A new array of the choices that are worth trying instead of that one: its kind's samples, and its neighbours.
 */
static GArray *similar_choices(const Growth *growth, guint index)
{
    const QlHunt *hunt = growth->hunt;
    const QlPartChoice *own = ql_hunt_choice(hunt, index);
    GArray *similar = g_array_new(FALSE, FALSE, sizeof(guint));
    g_autofree double *distances = g_new(double, hunt->choices->len);
    for (guint i = 0; i < hunt->choices->len; i++) {
        const QlPartChoice *other = ql_hunt_choice(hunt, i);
        /* One that costs more has to be nearer. */
        distances[i] = (fabs(other->size - own->size) + 0.1) * (other->price > own->price ? 3 : 1);
        if (other->type_hash == own->type_hash)
            g_array_append_val(similar, i);
    }
    guint most = hunt->target->ensembles->len > 0 ? 30 : 300;
    if (similar->len <= most)
        return similar;
    g_array_sort_with_data(similar, by_distance, distances);
    g_array_set_size(similar, most);
    for (guint i = 0; i < growth->samples->len; i++)
        if (ql_hunt_choice(hunt, g_array_index(growth->samples, guint, i))->type_hash == own->type_hash)
            g_array_append_val(similar, g_array_index(growth->samples, guint, i));
    return similar;
}

/* Tries the variants of the picked filters: with any part added anywhere, or with one exchanged. */
static bool try_variants(Growth *growth, bool replaces, double from, double to)
{
    g_autoptr(GArray) parents = g_array_new(FALSE, FALSE, sizeof(QlOrdering));
    for (guint i = 0; i < growth->picked->len; i++)
        g_array_append_val(parents, ((Tried *)growth->picked->pdata[i])->ordering);
    g_ptr_array_set_size(growth->picked, 0);
    growth->first_new = growth->tried->len;
    for (guint i = 0; i < parents->len; i++) {
        const QlOrdering *parent = &g_array_index(parents, QlOrdering, i);
        for (int place = 0; place < parent->count + !replaces; place++) {
            g_autoptr(GArray) choices =
                replaces ? similar_choices(growth, parent->parts[place]) : g_array_ref(growth->samples);
            for (guint k = 0; k < choices->len; k++)
                note_variant(growth, parent, place, g_array_index(choices, guint, k), replaces);
        }
    }
    return in_parallel(growth, growth->tried->len - growth->first_new, judge_roughly, from, to);
}

/* Sorts by margin, and judges the best in full, which also tells how far the few products are off. */
static void calibrate(Growth *growth, QlSolver *solver)
{
    const QlSearch *search = &growth->hunt->search;
    g_array_sort(growth->tried, by_margin);
    Tried *best = tried_at(growth, 0);
    judge_fully(growth, solver, best);
    growth->offset_db = isfinite(best->margin_db) ? best->margin_db - best->ordering.margin_db : 0;
    g_autofree char *name = ql_hunt_name(growth->hunt, &best->ordering);
    if (search->improved)
        search->improved(name, best->margin_db, search->data);
}

static double needed_db(const Growth *growth)
{
    return growth->hunt->standings.wanted_db - growth->offset_db;
}

/* Ranked by count, nothing longer can come before enough families that clearly pass. */
static bool has_enough(Growth *growth)
{
    pick_families(growth, -1, needed_db(growth) + SLACK_DB, QL_RANKED);
    bool is_enough = growth->picked->len == QL_RANKED && growth->hunt->search.ranking == QL_RANK_COUNT;
    g_ptr_array_set_size(growth->picked, 0);
    return is_enough;
}

static bool grow(Growth *growth, QlSolver *solver)
{
    const QlHunt *hunt = growth->hunt;
    guint width = CLAMP(TRIED_PER_PLACE / MAX(growth->samples->len, 1), 3, 40);
    bool is_done = true;
    for (int count = 0; is_done && count < hunt->search.stages && !has_enough(growth); count++) {
        pick_families(growth, count, -INFINITY, count < 2 ? width : 2 * width / 3);
        /* The order changes, so the picked ones are used up first. */
        double from = 0.8 * pow((double)count / hunt->search.stages, 2),
               to = 0.8 * pow((count + 1.0) / hunt->search.stages, 2);
        is_done = try_variants(growth, false, from, (from + 2 * to) / 3);
        g_array_sort(growth->tried, by_score);
        pick_front(growth, count, width / 3);
        is_done = is_done && try_variants(growth, false, (from + 2 * to) / 3, to);
        calibrate(growth, solver);
    }
    for (int round = 0; is_done && round < (growth->samples->len < hunt->choices->len ? 4 : 2); round++) {
        pick_families(growth, -1, -INFINITY, 3);
        is_done = try_variants(growth, true, 0, 0);
        g_array_sort(growth->tried, by_score);
        pick_families(growth, -1, needed_db(growth), QL_RANKED);
        is_done = is_done && try_variants(growth, true, 0, 0);
        calibrate(growth, solver);
    }
    return is_done;
}

/* Goes up the scores of one family until a filter meets the margin. */
static void climb_family(size_t item, void *solver, void *data)
{
    const Growth *growth = data;
    Tried *first = growth->picked->pdata[item];
    double least_db = first->ordering.margin_db;
    int tries = 0;
    for (Tried *tried = first; tried < tried_at(growth, 0) + growth->tried->len && tries < TRIES_PER_FAMILY;
         tried++) {
        if (tried->ordering.family != first->ordering.family || tried->ordering.margin_db < least_db)
            continue;
        judge_fully(growth, solver, tried);
        double short_db = growth->hunt->standings.wanted_db - tried->margin_db;
        if (short_db <= 0)
            return;
        least_db = tried->ordering.margin_db + short_db / 3;
        tries++;
    }
}

static void judge_picked(size_t item, void *solver, void *data)
{
    judge_fully(data, solver, ((const Growth *)data)->picked->pdata[item]);
}

static bool finish(Growth *growth)
{
    pick_families(growth, -1, -INFINITY, NEAREST_FAMILIES);
    bool is_done = in_parallel(growth, growth->picked->len, judge_picked, 0.8, 0.85);
    g_ptr_array_set_size(growth->picked, 0);
    g_array_sort(growth->tried, by_score);
    pick_front(growth, -1, NEAREST_FAMILIES);
    is_done = is_done && in_parallel(growth, growth->picked->len, judge_picked, 0.85, 0.9);
    g_ptr_array_set_size(growth->picked, 0);
    pick_families(growth, -1, needed_db(growth) - SLACK_DB, FINAL_FAMILIES);
    return is_done && in_parallel(growth, growth->picked->len, climb_family, 0.9, 1);
}

/* Up to 19 of 20, the chance counts, and from there on the margin. */
static bool is_likelier(const Tried *a, const Tried *b)
{
    double lead = fmin(a->chance, 0.95) - fmin(b->chance, 0.95);
    return lead != 0 ? lead > 0 : a->margin_db > b->margin_db;
}

bool ql_hunt_by_growing(QlHunt *hunt, QlOrdering *likeliest)
{
    g_return_val_if_fail(hunt && likeliest, false);
    g_autoptr(QlSolver) solver = ql_solver_new();
    g_autoptr(GArray) tried = g_array_new(FALSE, FALSE, sizeof(Tried));
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    g_autoptr(GPtrArray) picked = g_ptr_array_new();
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(guint));
    Growth growth = {.hunt = hunt, .tried = tried, .seen = seen, .samples = samples, .picked = picked};
    choose_samples(&growth);
    g_array_append_vals(tried, &(Tried){.margin_db = NAN}, 1);
    judge_roughly(0, solver, &growth);
    calibrate(&growth, solver);
    bool is_done = grow(&growth, solver) && finish(&growth);

    const Tried *best = NULL;
    for (guint i = 0; i < tried->len; i++) {
        QlOrdering ordering = tried_at(&growth, i)->ordering;
        ordering.margin_db = tried_at(&growth, i)->margin_db;
        if (!(ordering.margin_db > -INFINITY))
            continue;
        ql_standings_enter(&hunt->standings, &ordering);
        if (!best || is_likelier(tried_at(&growth, i), best)) {
            best = tried_at(&growth, i);
            *likeliest = ordering;
        }
    }
    return is_done;
}
