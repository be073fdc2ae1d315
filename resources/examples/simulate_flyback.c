#include "core/io/output_table.h"
#include "core/io/touchstone/touchstone.h"
#include "resources/examples/simulation.h"

#define DUTY 0.37

static QlComplex series_rlc(double hz, double r_ohm, double l_h, double c_f)
{
    return ql_complex(r_ohm, QL_TAU * hz * l_h - 1 / (QL_TAU * hz * c_f));
}

QlMat2 device_admittance(double hz)
{
    QlComplex y_l = 1 / series_rlc(hz, 14, 260e-9, 68e-12), y_n = 1 / series_rlc(hz, 18, 220e-9, 91e-12);
    QlComplex y_t = 1 / series_rlc(hz, 1.4, 140e-9, 82e-6);
    return (QlMat2){y_l + y_t, -y_t, -y_t, y_n + y_t};
}

/* The RMS phasor of harmonic `n` of a pulse train of height 1, with edges of `edge_s` and a ring after each. */
static QlComplex pulse_harmonic(int n, double edge_s, double ring_hz, double ring_q)
{
    double hz = n * SWITCHING_HZ, ratio = hz / ring_hz;
    /* The duty cycle follows the ripple on the bulk capacitor, which fills the nulls of the envelope. */
    double envelope =
        hypot(sin(G_PI * n * DUTY), fmin(0.16 * n, 1) * cos(G_PI * n * DUTY)) * G_SQRT2 / (G_PI * n);
    return envelope / ql_complex(1, G_PI * hz * edge_s) / ql_complex(1 - ratio * ratio, ratio / ring_q);
}

QlMat2 lisn_admittance(double hz)
{
    return ql_mat2_diagonal(1 / QL_REFERENCE_OHM + 1 / ql_complex(0, QL_TAU * hz * 50e-6));
}

Lines harmonic_voltages(int n, QlMat2 load, double to_earth_share, double input_share)
{
    double hz = n * SWITCHING_HZ;
    QlComplex to_earth =
        to_earth_share * 380 * pulse_harmonic(n, 160e-9, 11.5e6, 7) * ql_complex(0, QL_TAU * hz * 14e-12);
    QlComplex input = input_share * pulse_harmonic(n, 420e-9, 3.4e6, 2.2) * ql_polar(1, 35) *
                      series_rlc(hz, 0.42, 22e-9, 82e-6) / series_rlc(hz, 1.4, 140e-9, 82e-6);
    QlMat2 z = ql_mat2_inverse(ql_mat2_add(device_admittance(hz), load));
    QlComplex j_l = 0.43 * to_earth + input, j_n = 0.57 * to_earth - input;
    return (Lines){z.a * j_l + z.b * j_n, z.c * j_l + z.d * j_n};
}

static Lines harmonic_on_lisn(int n)
{
    return harmonic_voltages(n, lisn_admittance(n * SWITCHING_HZ), 1, 1);
}

/* The first example's filter with another X capacitor, and a little of the noise going round it. Prototype 0
 * has no filter. */
static Lines harmonic_of(int prototype, int n)
{
    if (prototype == 0)
        return harmonic_on_lisn(n);
    double hz = n * SWITCHING_HZ;
    QlComplex s = ql_complex(0, QL_TAU * hz), y_l = 1 / series_rlc(hz, 0.3, 24e-9, 2.05e-9),
              y_n = 1 / series_rlc(hz, 0.3, 24e-9, 2.3e-9),
              y_x = 1 / series_rlc(hz, 0.1, 11e-9, prototype == 1 ? 34e-9 : 320e-9),
              cm = 1 / (1 / (s * 10.6e-3) + 1 / 34e3 + s * 17e-12),
              quarter_dm = 0.25 / (1 / (s * 92e-6 + 0.5) + 1 / 40e3 + s * 6e-12);
    QlMat2 behind = ql_mat2_inverse(ql_mat2_add(lisn_admittance(hz), (QlMat2){y_x, -y_x, -y_x, y_x})),
           choke = ql_mat2_inverse(ql_mat2_add(
               behind, (QlMat2){cm + quarter_dm, cm - quarter_dm, cm - quarter_dm, cm + quarter_dm})),
           t = ql_mat2_mul(behind, choke);
    Lines in = harmonic_voltages(n, ql_mat2_add(choke, (QlMat2){y_l, 0, 0, y_n}), 1, 1),
          bare = harmonic_on_lisn(n);
    QlComplex round = ql_from_db(-58) * ql_complex(1, hz / 9e6);
    return (Lines){t.a * in.l + t.b * in.n + round * bare.l, t.c * in.l + t.d * in.n + round * bare.n};
}

/* What a receiver tuned to `hz` sees of the two nearest harmonics, which a small jitter widens. */
static void add_row(QlOutputTable *table, double hz, GRand *random, int prototype)
{
    bool is_prototype = prototype > 0;
    int n = (int)lround(hz / SWITCHING_HZ);
    double offset_hz = fabs(hz - n * SWITCHING_HZ), jitter_hz = 0.004 * hz;
    double width_hz = hypot(4.5e3, jitter_hz), skirt = 0.02 + 0.25 * jitter_hz / (jitter_hz + 20e3);
    double share = hypot(exp(-G_LN2 * pow(offset_hz / width_hz, 2)), skirt) +
                   exp(-G_LN2 * pow((SWITCHING_HZ - offset_hz) / width_hz, 2));
    share = fmin(share, 1) *
            ql_from_db(g_rand_double_range(random, -0.5, 0.5) * (1.3 - fmin(share, 1) + hz / 25e6));

    /* Between two harmonics, the floor follows both. */
    Lines near = harmonic_of(prototype, n), far = harmonic_of(prototype, hz > n * SWITCHING_HZ ? n + 1 : n - 1);
    double blend = pow(cabs(far.l) / cabs(near.l), offset_hz / SWITCHING_HZ * (offset_hz > 3 * width_hz));
    const double below_qp_db[] = {0, 9.5 + 6 * jitter_hz / (jitter_hz + 9e3)};

    ql_output_table_value(table, hz);
    for (size_t detector = 0; detector < G_N_ELEMENTS(below_qp_db); detector++) {
        const QlComplex lines[] = {near.l, near.n};
        for (size_t line = 0; line < 2; line++) {
            double volt = hypot(share * blend * cabs(lines[line]), is_prototype * 1e-6);
            ql_output_table_value(table, round(100 * (ql_dbuv(volt) - below_qp_db[detector])) / 100);
            if (!is_prototype)
                ql_output_table_value(table, round(100 * ql_degrees(lines[line] / near.l)) / 100);
        }
    }
}

GBytes *flyback_scan(int prototype)
{
    g_autoptr(QlOutputTable) table = ql_output_table_new(true);
    g_autoptr(GRand) random = g_rand_new_with_seed(1 + (guint32)prototype);
    ql_output_table_columns(
        table,
        prototype
            ? "frequency_hz,l_qp_dbuv,n_qp_dbuv,l_avg_dbuv,n_avg_dbuv"
            : "frequency_hz,l_qp_dbuv,l_qp_deg,n_qp_dbuv,n_qp_deg,l_avg_dbuv,l_avg_deg,n_avg_dbuv,n_avg_deg");
    for (int khz = 150; khz < 30000; khz += khz < 2000 ? 1 + khz / 700 : khz / 400)
        add_row(table, 1e3 * khz, random, prototype);
    add_row(table, 30e6, random, prototype);
    g_autofree char *rows = ql_output_table_render(table);
    return text_bytes(g_strconcat("# Simulated flyback supply ", prototype ? "with" : "without",
                                  " a filter, on the 50 uH LISN. Not a measurement.\n", rows, NULL));
}

GBytes *flyback_impedance(int unused)
{
    g_autoptr(QlGrid) grid = ql_grid_new_sweep((QlSpan){9e3, 110e6}, 241, true);
    g_autoptr(QlNetwork) network = ql_network_new(2, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        QlMat2 s = ql_mat2_cayley(ql_mat2_scale(device_admittance(grid->hz[i]), QL_REFERENCE_OHM));
        network->hz[i] = grid->hz[i];
        memcpy(ql_network_at(network, i), &s, sizeof s);
    }
    QlTouchstoneStyle style = ql_touchstone_style(2);
    style.comment = "Simulated flyback supply; port 1 is L. Not a measurement.";
    return text_bytes(ql_touchstone_write(network, &style, NULL));
}
