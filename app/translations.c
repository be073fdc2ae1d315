#include "app/translations.h"

#include "core/base.h"

#include <locale.h>

char *ql_build_tree_folder(const char *name)
{
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *folder = g_path_get_dirname(program ? program : ".");
    g_autofree char *marker = g_build_filename(folder, "..", "build.ninja", NULL);
    return g_file_test(marker, G_FILE_TEST_EXISTS) ? g_build_filename(folder, "..", name, NULL) : NULL;
}

void ql_translations_init(void)
{
    g_autofree char *built = ql_build_tree_folder("po");
    (void)setlocale(LC_ALL, "");
    /* Numbers keep their decimal point everywhere, as in the files and on the instruments. */
    (void)setlocale(LC_NUMERIC, "C");
    bindtextdomain(GETTEXT_PACKAGE, built ? built : QL_LOCALE_DIR);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);
}
