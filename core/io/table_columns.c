/* What the readers of spectra and of waveforms both ask about a table. */
#include "core/io/table.h"
#include "core/io/text.h"

const QlUnit *ql_column_unit(const QlColumn *column, QlQuantity quantities)
{
    if (column->unit)
        return column->unit->quantity & quantities ? column->unit : NULL;
    return ql_unit_in_title(column->title, quantities);
}

bool ql_column_has_word(const QlColumn *column, const char *candidates)
{
    g_autofree char *words = ql_words(column->title);
    return ql_words_have(words, candidates);
}

bool ql_column_is_frequency(const QlColumn *column)
{
    if (ql_column_has_word(column, "rbw|vbw|bw|bandwidth|span|step|unit*") ||
        ql_column_unit(column, QL_QUANTITY_TIME | QL_QUANTITY_VALUES))
        return false;
    return ql_column_unit(column, QL_QUANTITY_FREQUENCY) ||
           ql_column_has_word(column, "freq*|frq|f|frecuencia|fréquence|stimulus");
}

bool ql_blocks_match(const QlBlock *earlier, const QlBlock *later)
{
    for (guint i = 0; earlier->columns->len == later->columns->len && i < later->columns->len; i++) {
        const QlColumn *old = earlier->columns->pdata[i], *new = later->columns->pdata[i];
        bool is_titled = ql_column_unit(new, QL_QUANTITY_ANY) || strchr(new->title, '(');
        if (new->unit != old->unit || (*new->title &&is_titled &&strcmp(new->title, old->title) != 0))
            return false;
    }
    return earlier->columns->len == later->columns->len;
}

void ql_table_join(GPtrArray *blocks, guint index)
{
    QlBlock *block = blocks->pdata[index];
    const QlBlock *more = blocks->pdata[index + 1];
    for (guint i = 0; i < block->columns->len; i++) {
        QlColumn *column = block->columns->pdata[i];
        const QlColumn *rest = more->columns->pdata[i];
        column->values = g_renew(double, column->values, block->rows + more->rows);
        memcpy(column->values + block->rows, rest->values, more->rows * sizeof(double));
        column->filled += rest->filled;
    }
    g_array_append_vals(block->lines, more->lines->data, more->lines->len);
    block->rows += more->rows;
    g_ptr_array_remove_index(blocks, index + 1);
}
