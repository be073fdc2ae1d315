/* A small table of text whose rows can be clicked. Rows are reused, so it can follow a drag. */
#pragma once

#include "ui/widgets/form.h"

/* `titles` is NULL-terminated, and `widths` are in characters; 0 takes the spare width. A click gives the row.
 */
GtkWidget *ql_rows_new(const char *const *titles, const int *widths, QlReaction on_click);
void ql_rows_set_count(GtkWidget *rows, int count);
/* `css_class` colours the row's first cell; it may be NULL. */
void ql_rows_set(GtkWidget *rows, int row, const char *const *cells, const char *css_class);
GtkListBox *ql_rows_list(GtkWidget *rows);
