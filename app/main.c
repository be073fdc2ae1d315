#include "app/application.h"
#include "app/translations.h"

int main(int argc, char **argv)
{
    ql_translations_init();
    gtk_disable_setlocale();
    g_set_application_name("Quietline");

    g_autoptr(AdwApplication) application = ql_application_new();
    return g_application_run(G_APPLICATION(application), argc, argv);
}
