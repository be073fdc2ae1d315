#include "core/design/hunt.h"

#include "core/model/exchange.h"

gint64 ql_score(double measure, double price)
{
    /* Whole thousandths, so that sums in any order are equal. */
    return (gint64)(1e3 * fmin(measure, 1e6) + 0.5 + 1e-6) * G_MAXINT32 +
           (gint64)(1e3 * fmin(price, 1e6) + 0.5 + 1e-6);
}

double ql_choice_measure(const QlPartChoice *choice, QlRanking ranking)
{
    return ranking == QL_RANK_COUNT ? 1 : ranking == QL_RANK_PRICE ? choice->price : choice->volume_cm3;
}

bool ql_path_extend(QlPath *path, const QlHunt *hunt, guint index)
{
    const QlPartChoice *choice = ql_hunt_choice(hunt, index);
    QlOrdering *ordering = &path->ordering;
    double dearest_price = ql_hunt_choice(hunt, path->dearest)->price;
    if (ordering->count == 0 || choice->price > dearest_price ||
        (choice->price == dearest_price && index > path->dearest))
        path->dearest = index;
    ordering->parts[ordering->count++] = (guint16)index;
    path->price += choice->price;
    path->types += choice->type_hash;
    ordering->family = (guint64)path->types << 32 | path->dearest;
    ordering->measure += ql_choice_measure(choice, hunt->search.ranking);
    ordering->score = ql_score(ordering->measure, path->price);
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
        g_array_append_vals(borrowed, &ql_hunt_choice(hunt, ordering->parts[i])->stage, 1);
    return ql_stages_copy(g_array_append_vals(borrowed, hunt->trailing->data, hunt->trailing->len));
}

char *ql_hunt_name(const QlHunt *hunt, const QlOrdering *ordering)
{
    GString *name = g_string_new(ordering->count ? NULL : _("No new parts"));
    for (int i = 0; i < ordering->count; i++) {
        const QlPartChoice *choice = ql_hunt_choice(hunt, ordering->parts[i]);
        bool is_pair = choice->stage.type == &ql_part_type && ql_stage_pieces(&choice->stage) == 2;
        g_string_append_printf(name, "%s%s%s", i ? " · " : "", is_pair ? "2 × " : "", choice->part->name);
    }
    return g_string_free(name, FALSE);
}
