#include "core/io/parts/parts_list.h"

#include "core/model/exchange.h"

static char *value_of(const QlStage *stage)
{
    const QlParam *main = stage->type->params;
    if (!ql_stage_type_is_lumped(stage->type))
        return ql_traits_describe(stage->part->traits);
    return main->linked_label && stage->values[0] != stage->values[1]
               ? ql_stage_summary(stage)
               : g_strdup(ql_param_format(main, stage->values[0]).text);
}

static const char *place_of(const QlStage *stage)
{
    return stage->type == &ql_part_type ? _(ql_place_param->choices[ql_stage_place(stage)].label) : "";
}

static double stated(double figure)
{
    return figure > 0 ? figure : NAN;
}

void ql_tabulate_parts_list(QlOutputTable *table, const GArray *filter)
{
    g_return_if_fail(table && filter);
    ql_output_table_columns(
        table, "designator,quantity,part_number,kind,value,place,rated_a,rated_v,total_price,file");
    for (guint i = 0; i < filter->len; i++) {
        const QlStage *stage = ql_stage_at(filter, i);
        if (stage->bypassed)
            continue;
        g_autofree char *value = value_of(stage);
        ql_output_table_text(table, stage->ref);
        ql_output_table_number(table, ql_stage_pieces(stage), 0);
        ql_output_table_text(table, stage->article.number ? stage->article.number : "");
        ql_output_table_text(table, ql_stage_kind_name(stage));
        ql_output_table_text(table, value);
        ql_output_table_text(table, place_of(stage));
        ql_output_table_value(table, stated(stage->article.rated_a));
        ql_output_table_value(table, stated(stage->article.rated_v));
        ql_output_table_number(table, stated(stage->article.price), 2);
        ql_output_table_text(table, stage->part ? stage->part->file->name : "");
    }
}

char *ql_parts_list_row(const QlStage *stage)
{
    g_return_val_if_fail(stage, NULL);
    g_autofree char *value = value_of(stage), *ratings = ql_article_ratings(&stage->article);
    GString *row = g_string_new(NULL);
    g_string_printf(row, "%d × %s", ql_stage_pieces(stage),
                    stage->article.number ? stage->article.number : _("no part number"));
    const char *const more[] = {ql_stage_kind_name(stage), value, place_of(stage), ratings};
    for (size_t i = 0; i < G_N_ELEMENTS(more); i++)
        if (*more[i])
            g_string_append_printf(row, " · %s", more[i]);
    return g_string_free(row, FALSE);
}
