#pragma once

/* Sets the locale and finds the translations: those of the build tree, else the installed ones. */
void ql_translations_init(void);

/* A folder of the build tree that the running program sits in; NULL for an installed program. */
char *ql_build_tree_folder(const char *name);
