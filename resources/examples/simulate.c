/* Writes the data of the examples into the folder that is named. */
#include "core/io/text.h"
#include "core/io/writing.h"
#include "resources/examples/simulation.h"

GBytes *text_bytes(char *text)
{
    return g_bytes_new_take(text, strlen(text));
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        GBytes *(*make)(int number);
        int number;
    } files[] = {
        {"simulated-flyback.csv", flyback_scan},
        {"simulated-prototype.csv", flyback_scan, 1},
        {"simulated-second-prototype.csv", flyback_scan, 2},
        {"simulated-flyback.s2p", flyback_impedance},
        {"simulated-bursts.wav", flyback_bursts},
        {"simulated-open.wav", flyback_loaded, 0},
        {"simulated-l-loaded.wav", flyback_loaded, 1},
        {"simulated-n-loaded.wav", flyback_loaded, 2},
        {"simulated-lisn.s4p", bench_network, BENCH_LISN},
        {"simulated-filter-in-lisns.s4p", bench_network, BENCH_FILTER_IN_LISNS},
        {"simulated-socket.s2p", bench_network, BENCH_SOCKET},
        {"simulated-capacitor.s1p", bench_network, BENCH_CAPACITOR},
        {"simulated-behind-lisn.csv", bench_table, BENCH_BEHIND_LISN},
        {"simulated-socket-noise.csv", bench_table, BENCH_SOCKET_NOISE},
        {"simulated-known-part.csv", bench_table, BENCH_KNOWN_PART},
        {"simulated-datasheet.csv", bench_table, BENCH_DATASHEET},
        {"simulated-0A.s4p", filter_at_current, 0},
        {"simulated-3A.s4p", filter_at_current, 3},
        {"simulated-6A.s4p", filter_at_current, 6},
        {"simulated-ports-12.s2p", filter_port_pair, 12},
        {"simulated-ports-13.s2p", filter_port_pair, 13},
        {"simulated-ports-14.s2p", filter_port_pair, 14},
        {"simulated-ports-23.s2p", filter_port_pair, 23},
        {"simulated-ports-24.s2p", filter_port_pair, 24},
        {"simulated-ports-34.s2p", filter_port_pair, 34},
    };
    for (size_t i = 0; argc == 2 && i < G_N_ELEMENTS(files); i++) {
        g_autoptr(GFile) location = g_file_new_build_filename(argv[1], files[i].name, NULL);
        g_autoptr(GBytes) bytes = files[i].make(files[i].number);
        g_autoptr(GError) error = NULL;
        if (!ql_file_replace(location, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), &error))
            g_error("%s", error->message);
    }
    return argc == 2 ? 0 : 2;
}
