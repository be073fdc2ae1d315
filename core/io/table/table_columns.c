/* What the readers of spectra and of waveforms both ask about a table. */
#include "core/io/table/table.h"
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

bool ql_blocks_match(const QlBlock *earlier, const QlBlock *later)
{
    for (guint i = 0; earlier->columns->len == later->columns->len && i < later->columns->len; i++) {
        const QlColumn *old = earlier->columns->pdata[i], *new = later->columns->pdata[i];
        bool is_titled = ql_column_unit(new, QL_QUANTITY_ANY) || strchr(new->title, '(');
        if (new->unit != old->unit || (*new->title &&is_titled &&strcmp(new->title, old->title) != 0))
            return false;
    }
    return earlier->columns->len == later->columns->len && earlier->texts->len == later->texts->len;
}

void ql_text_column_add(QlTextColumn *column, const char *cell, size_t length)
{
    g_return_if_fail(column && cell);
    const guint most_words = 32;
    guint index = 0;
    while (column->words && index < column->words->len &&
           (strlen(column->words->pdata[index]) != length ||
            memcmp(column->words->pdata[index], cell, length) != 0))
        index++;
    if (index == most_words)
        g_clear_pointer(&column->words, g_ptr_array_unref);
    if (!column->words)
        return;
    if (index == column->words->len)
        g_ptr_array_add(column->words, g_strndup(cell, length));
    g_byte_array_append(column->rows, &(guint8){(guint8)index}, 1);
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
    for (guint i = 0; i < block->texts->len; i++) {
        QlTextColumn *column = block->texts->pdata[i];
        const QlTextColumn *rest = more->texts->pdata[i];
        if (!rest->words)
            g_clear_pointer(&column->words, g_ptr_array_unref);
        for (size_t row = 0; rest->words && row < more->rows; row++)
            ql_text_column_add(column, rest->words->pdata[rest->rows->data[row]],
                               strlen(rest->words->pdata[rest->rows->data[row]]));
    }
    g_array_append_vals(block->lines, more->lines->data, more->lines->len);
    block->rows += more->rows;
    g_ptr_array_remove_index(blocks, index + 1);
}
