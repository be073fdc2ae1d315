#include "resources/examples/simulation.h"

#include <gio/gio.h>

/* 67 kHz has a period of 1000 samples, and 670 periods make half a cycle of 50 Hz. */
enum {
    PERIOD_SAMPLES = 1000,
    PERIODS = 670,
    HARMONICS = 460,
    RATE_HZ = 67000000
};
#define FULL_SCALE_VOLT 2.0

/* One period of both lines, interleaved. */
static void synthesise_period(double to_earth_share, double input_share, QlMat2 load,
                              double volts[2 * PERIOD_SAMPLES])
{
    memset(volts, 0, sizeof *volts * 2 * PERIOD_SAMPLES);
    for (int n = 1; n <= HARMONICS; n++) {
        Lines phasors = harmonic_voltages(n, ql_mat2_add(lisn_admittance(n * SWITCHING_HZ), load),
                                          to_earth_share, input_share);
        for (size_t i = 0; i < PERIOD_SAMPLES; i++) {
            QlComplex turn = ql_polar(G_SQRT2, 360.0 * n * (double)i / PERIOD_SAMPLES);
            volts[2 * i] += creal(phasors.l * turn);
            volts[2 * i + 1] += creal(phasors.n * turn);
        }
    }
}

static GDataOutputStream *begin_wav(GOutputStream *memory, guint32 frames)
{
    GDataOutputStream *out = g_data_output_stream_new(memory);
    const guint32 sizes[] = {36 + 4 * frames, 16, 4 * frames};
    const char *const tags[] = {"RIFF", "WAVEfmt ", "data"};
    /* PCM with two channels; the rate; bytes per second; four bytes per frame of 16 bits. */
    const guint32 format[] = {1 | 2 << 16, RATE_HZ, 4 * RATE_HZ, 4 | 16 << 16};
    g_data_output_stream_set_byte_order(out, G_DATA_STREAM_BYTE_ORDER_LITTLE_ENDIAN);
    for (size_t chunk = 0; chunk < G_N_ELEMENTS(tags); chunk++) {
        g_data_output_stream_put_string(out, tags[chunk], NULL, NULL);
        g_data_output_stream_put_uint32(out, sizes[chunk], NULL, NULL);
        for (size_t i = 0; chunk == 1 && i < G_N_ELEMENTS(format); i++)
            g_data_output_stream_put_uint32(out, format[i], NULL, NULL);
    }
    return out;
}

/* The rectifier conducts for 2 ms of each half cycle. Only then does DM noise reach the mains; CM noise swells
 * too. */
GBytes *flyback_bursts(int unused)
{
    static double to_earth[2 * PERIOD_SAMPLES], input[2 * PERIOD_SAMPLES];
    synthesise_period(1, 0, (QlMat2){0}, to_earth);
    synthesise_period(0, 1, (QlMat2){0}, input);

    g_autoptr(GOutputStream) memory = g_memory_output_stream_new_resizable();
    g_autoptr(GDataOutputStream) out = begin_wav(memory, PERIOD_SAMPLES * PERIODS);
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    for (size_t i = 0; i < (size_t)PERIOD_SAMPLES * PERIODS; i++) {
        double from_crest_s = fabs((double)i / RATE_HZ - 5e-3),
               conducting = (1 - tanh((from_crest_s - 1e-3) / 0.12e-3)) / 2;
        for (size_t line = 0; line < 2; line++) {
            size_t at = 2 * (i % PERIOD_SAMPLES) + line;
            double volt = (0.12 + 0.88 * conducting) * to_earth[at] + 1.4 * conducting * input[at];
            g_data_output_stream_put_int16(
                out, (gint16)lround(32768 * volt / FULL_SCALE_VOLT + g_rand_double_range(random, -8, 8)), NULL,
                NULL);
        }
    }
    g_output_stream_close(G_OUTPUT_STREAM(out), NULL, NULL);
    return g_memory_output_stream_steal_as_bytes(G_MEMORY_OUTPUT_STREAM(memory));
}

GBytes *flyback_loaded(int line)
{
    enum {
        FRAMES = 32 * PERIOD_SAMPLES
    };
    static double volts[2 * PERIOD_SAMPLES];
    synthesise_period(0.5, 0.5, (QlMat2){(line == 1) / QL_REFERENCE_OHM, 0, 0, (line == 2) / QL_REFERENCE_OHM},
                      volts);
    g_autoptr(GOutputStream) memory = g_memory_output_stream_new_resizable();
    g_autoptr(GDataOutputStream) out = begin_wav(memory, FRAMES);
    g_autoptr(GRand) random = g_rand_new_with_seed(3 + line);
    for (size_t i = 0; i < 2 * (size_t)FRAMES; i++)
        g_data_output_stream_put_int16(out,
                                       (gint16)lround(32768 * volts[i % G_N_ELEMENTS(volts)] / FULL_SCALE_VOLT +
                                                      g_rand_double_range(random, -1, 1)),
                                       NULL, NULL);
    g_output_stream_close(G_OUTPUT_STREAM(out), NULL, NULL);
    return g_memory_output_stream_steal_as_bytes(G_MEMORY_OUTPUT_STREAM(memory));
}
