/* Writes the data of the examples into the folder that is named. */
#include "core/io/text.h"
#include "resources/examples/simulation.h"

GBytes *text_bytes(char *text)
{
    return g_bytes_new_take(text, strlen(text));
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        GBytes *(*make)(void);
    } files[] = {
        {"simulated-flyback.csv", flyback_scan},
        {"simulated-flyback.s2p", flyback_impedance},
        {"simulated-bursts.wav", flyback_bursts},
    };
    for (size_t i = 0; argc == 2 && i < G_N_ELEMENTS(files); i++) {
        g_autoptr(GFile) location = g_file_new_build_filename(argv[1], files[i].name, NULL);
        g_autoptr(GBytes) bytes = files[i].make();
        g_autoptr(GError) error = NULL;
        if (!ql_file_replace(location, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), &error))
            g_error("%s", error->message);
    }
    return argc == 2 ? 0 : 2;
}
