#include "core/design/hunt.h"

bool ql_path_extend(QlPath *path, const QlHunt *hunt, guint index)
{
    const QlPartChoice *choice = ql_hunt_choice(hunt, index);
    QlOrdering *ordering = &path->ordering;
    QlRanking ranking = hunt->search.ranking;
    double dearest_price = ql_hunt_choice(hunt, path->dearest)->part->price;
    if (ordering->count == 0 || choice->part->price > dearest_price ||
        (choice->part->price == dearest_price && index > path->dearest))
        path->dearest = index;
    ordering->parts[ordering->count++] = (guint16)index;
    path->price += choice->part->price;
    path->types += choice->type_hash;
    ordering->family = (guint64)path->types << 32 | path->dearest;
    ordering->measure += ranking == QL_RANK_COUNT   ? 1
                         : ranking == QL_RANK_PRICE ? choice->part->price
                                                    : choice->part->volume_cm3;
    /* Whole thousandths, so that sums in any order are equal. */
    ordering->score = (gint64)(1e3 * fmin(ordering->measure, 1e6) + 0.5 + 1e-6) * G_MAXINT32 +
                      (gint64)(1e3 * fmin(path->price, 1e6) + 0.5 + 1e-6);
    for (int line = 0; line < 2; line++)
        if ((path->leakage_a[line] += choice->leakage_a[line]) > hunt->spare_a[line])
            return false;
    return true;
}

GArray *ql_hunt_filter(const QlHunt *hunt, const QlOrdering *ordering)
{
    g_autoptr(GArray) borrowed = g_array_new(FALSE, FALSE, sizeof(QlStage));
    g_array_append_vals(borrowed, hunt->leading->data, hunt->leading->len);
    for (int i = 0; i < ordering->count; i++)
        g_array_append_vals(borrowed, &ql_hunt_choice(hunt, ordering->parts[i])->part->stage, 1);
    return ql_stages_copy(g_array_append_vals(borrowed, hunt->trailing->data, hunt->trailing->len));
}

char *ql_hunt_name(const QlHunt *hunt, const QlOrdering *ordering)
{
    GString *name = g_string_new(ordering->count ? NULL : _("No new parts"));
    for (int i = 0; i < ordering->count; i++)
        g_string_append_printf(name, "%s%s", i ? " · " : "",
                               ql_hunt_choice(hunt, ordering->parts[i])->part->name);
    return g_string_free(name, FALSE);
}
