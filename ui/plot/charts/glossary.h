/* What the symbols on plots and sliders mean. */
#pragma once

/* A new sentence on the program's own label, such as "Z_TM" or "Sdc21 = 0"; NULL if it needs none. */
char *ql_explain_label(const char *label);
