/* Results as CSV, or as aligned text. */
#pragma once

#include "core/base.h"

typedef struct QlOutputTable QlOutputTable;

QlOutputTable *ql_output_table_new(bool csv);
void ql_output_table_free(QlOutputTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(QlOutputTable, ql_output_table_free)

/* All columns come first; cells then fill the rows from the left. */
void ql_output_table_column(QlOutputTable *table, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Several columns, separated by commas. */
void ql_output_table_columns(QlOutputTable *table, const char *names);

/* NAN gives an empty cell. CSV has 12 significant digits; `decimals` is for the text form. */
void ql_output_table_number(QlOutputTable *table, double value, int decimals);
/* In the text form, with six significant digits. */
void ql_output_table_value(QlOutputTable *table, double value);
/* In the text form, with a prefix: 150k. */
void ql_output_table_si(QlOutputTable *table, double value);
/* In CSV it is quoted as needed, and kept from running as a formula in a spreadsheet. */
void ql_output_table_text(QlOutputTable *table, const char *text);

char *ql_output_table_render(const QlOutputTable *table);
