/*
 * The search as built. Each filter costs as much as a few hundred do as drawn, so only the most promising grow
 * by another part, judged on a few products. The best of each family are then judged on all.
 */
#include "core/design/hunt.h"
#include "core/parallel.h"

enum {
    TRIED_PER_PLACE = 900, /* the filters that grow, times the parts to choose from */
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
        key = key * (QL_MAX_LIBRARY_PARTS + 1) + index + 1;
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
    if (isnan(tried->margin_db))
        tried->chance = ql_target_chance(growth->hunt->target, solver, filter, &tried->margin_db);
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
        for (int place = 0; place < parent->count + !replaces; place++)
            for (guint choice = 0; choice < growth->hunt->choices->len; choice++)
                if (!replaces || ql_hunt_choice(growth->hunt, choice)->type_hash ==
                                     ql_hunt_choice(growth->hunt, parent->parts[place])->type_hash)
                    note_variant(growth, parent, place, choice, replaces);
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
    guint width = CLAMP(TRIED_PER_PLACE / MAX(hunt->choices->len, 1), 3, 40);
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
    for (int round = 0; is_done && round < 2; round++) {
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
    Growth growth = {.hunt = hunt, .tried = tried, .seen = seen, .picked = picked};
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
