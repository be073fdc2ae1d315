#include "core/io/table/pages.h"

#include "core/io/table/roles.h"
#include "core/io/table/settings.h"
#include "core/io/text.h"

static bool names_another_trace(const QlBlock *block)
{
    for (guint i = 0; i < block->preamble->len; i++) {
        const char *key = *(GStrv)block->preamble->pdata[i];
        g_autofree char *words = ql_words(key ? key : "");
        if (ql_words_have(words, "trace*|detector*|unit*|step"))
            return true;
    }
    return false;
}

static bool rises_from(const QlBlock *before, const QlBlock *block)
{
    for (guint i = 0; i < block->columns->len; i++) {
        const QlColumn *old = before->columns->pdata[i], *new = block->columns->pdata[i];
        if ((i == 0 || ql_column_role_by_title(old) == QL_COLUMN_FREQUENCY) &&
            new->values[0] >= old->values[before->rows - 1])
            return true;
    }
    return false;
}

static bool has_titles(const QlBlock *block)
{
    for (guint i = 0; i < block->columns->len; i++) {
        const QlColumn *column = block->columns->pdata[i];
        if (ql_unit_in_title(column->title, QL_QUANTITY_ANY) || ql_column_has_word(column, "freq*"))
            return true;
    }
    return false;
}

static void inherit_titles(const QlBlock *before, const QlBlock *block)
{
    for (guint i = 0; i < block->columns->len; i++) {
        QlColumn *column = block->columns->pdata[i];
        g_free(column->title);
        column->title = g_strdup(((const QlColumn *)before->columns->pdata[i])->title);
    }
    for (guint i = 0; before->texts->len == block->texts->len && i < block->texts->len; i++) {
        QlTextColumn *column = block->texts->pdata[i];
        g_free(column->title);
        column->title = g_strdup(((const QlTextColumn *)before->texts->pdata[i])->title);
    }
}

void ql_table_join_pages(GPtrArray *blocks)
{
    g_return_if_fail(blocks);
    for (guint i = 1; i < blocks->len;) {
        const QlBlock *before = blocks->pdata[i - 1], *block = blocks->pdata[i];
        bool is_alike = before->columns->len == block->columns->len && !names_another_trace(block);
        if (is_alike && has_titles(before) && !has_titles(block))
            inherit_titles(before, block);
        QlLine line = ql_settings_line(block);
        if (is_alike && ql_blocks_match(before, block) && rises_from(before, block) &&
            (line == QL_LINE_UNSTATED || line == ql_settings_line(before)))
            ql_table_join(blocks, i - 1);
        else
            i++;
    }
}
