/* What the instruments would read in each of the guided measurements. */
#include "core/io/output_table.h"
#include "core/io/spice/subcircuit.h"
#include "core/io/touchstone/touchstone.h"
#include "core/predict/insertion.h"
#include "core/project/project_file.h"
#include "resources/examples/simulation.h"

enum {
    POINTS = 201
};

#define SIMULATED "Simulated. Not a measurement."

/* Takes the text; the pins are a, b, c and d. */
static QlFourPort solve(char *elements, double hz)
{
    g_autofree char *text = g_strdup_printf(".subckt s a b c d\n%s\n.ends\n", elements);
    g_autoptr(QlFile) file = ql_file_new_from_text("circuit", text);
    g_autoptr(QlPart) part = ql_part_read_subcircuit((QlModelChoice){.file = file},
                                                     (const char *[]){"a", "b", "c", "d", NULL}, NULL);
    g_free(elements);
    return ql_four_port_swap_basis(ql_netlist_solve(part->netlist, hz));
}

static QlFourPort lisn(double hz, int variant)
{
    return solve(
        g_strdup("L1 a s1 51u Rser=0.2 Cpar=12p\nC1 s1 0 1u\nC2 a c 100n Lser=20n\nR1 c 0 1k\n"
                 "L2 b s2 48u Rser=0.2 Cpar=14p\nC3 s2 0 1u\nC4 b d 95n Lser=24n\nR2 d 0 1k\nC5 a b 3p"),
        hz);
}

static QlFourPort filter(double hz, int ampere)
{
    double l_h = 6.8e-3 / (1 + pow(ampere / 3.6, 4));
    return solve(
        g_strdup_printf("C1 a 0 2.2n Rser=0.2 Lser=7n\nC2 b 0 2.3n Rser=0.2 Lser=7n\nC4 a b 100n Rser=0.05 "
                        "Lser=12n\nL1 a c %s Rser=0.1 Cpar=14p Rpar=20k\n"
                        "L2 b d %s Rser=0.1 Cpar=14p Rpar=20k\nK1 L1 L2 %s\nC3 c d 220n Rser=0.04 Lser=10n",
                        ql_general(l_h, 6).text, ql_general(l_h, 6).text,
                        ql_general(1 - 0.004 * sqrt(6.8e-3 / l_h), 8).text),
        hz);
}

static QlFourPort filter_in_lisns(double hz, int variant)
{
    return ql_four_port_cascade(ql_four_port_cascade(ql_four_port_flip(lisn(hz, 0)), filter(hz, 0)),
                                lisn(hz, 0));
}

static QlFourPort socket(double hz, int variant)
{
    QlFourPort coupler = solve(g_strdup("C1 a c 100n\nR1 c 0 1k\nC2 b d 100n\nR2 d 0 1k"), hz);
    /* Only a and b matter. The reader wants some path to c and d, which R3 and R4 give. */
    QlFourPort wiring = solve(g_strdup("L1 a e 3u Rser=1 Rpar=600\nL2 b f 3u Rser=1 Rpar=600\nK1 L1 L2 0.5\nC1 "
                                       "a 0 180p\nC2 b 0 210p\nC3 e f 1n Rser=12\n"
                                       "L3 e 0 22u Rser=6\nL4 f 0 14u Rser=2\nR1 c 0 1\nR2 d 0 1\n"
                                       "R3 a c 100meg\nR4 b d 100meg"),
                              hz);
    return ql_four_port_cascade(ql_four_port_flip(coupler), wiring);
}

static QlFourPort capacitor(double hz, int variant)
{
    QlComplex z = ql_branch_impedance(&(QlBranch){true, 0.045, 11e-9, 320e-9}, hz) *
                  ql_polar(1 + 0.01 * sin(hz), 0.5 * cos(1.7 * hz));
    return (QlFourPort){{(z - QL_REFERENCE_OHM) / (z + QL_REFERENCE_OHM)}};
}

static GBytes *sweep(QlFourPort (*at)(double hz, int variant), int variant, int count, const int *ports)
{
    g_autoptr(QlGrid) grid = ql_grid_new_sweep((QlSpan){100e3, 50e6}, POINTS, true);
    g_autoptr(QlNetwork) network = ql_network_new(count, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        QlComplex s[16];
        ql_four_port_to_matrix(at(network->hz[i] = grid->hz[i], variant), s);
        for (int k = 0; k < count * count; k++)
            ql_network_at(network, i)[k] =
                ports ? s[4 * ports[k / count] + ports[k % count]] : s[4 * (k / count) + k % count];
    }
    QlTouchstoneStyle style = ql_touchstone_style(count);
    style.comment = SIMULATED;
    return text_bytes(ql_touchstone_write(network, &style, NULL));
}

GBytes *bench_network(int which)
{
    return which == BENCH_CAPACITOR ? sweep(capacitor, 0, 1, NULL)
           : which == BENCH_SOCKET  ? sweep(socket, 0, 2, NULL)
                                    : sweep(which == BENCH_LISN ? lisn : filter_in_lisns, 0, 4, NULL);
}

GBytes *filter_at_current(int ampere)
{
    return sweep(filter, ampere, 4, NULL);
}

GBytes *filter_port_pair(int digits)
{
    return sweep(filter, 0, 2, (int[]){digits / 10 - 1, digits % 10 - 1});
}

static void add_phasor(QlOutputTable *table, QlComplex volt)
{
    ql_output_table_value(table, round(1000 * ql_dbuv(cabs(volt))) / 1000);
    ql_output_table_value(table, round(100 * ql_degrees(volt)) / 100);
}

static void behind_lisn_row(QlOutputTable *table, int n, double hz)
{
    QlFourPort s = lisn(hz, 0);
    Lines v = harmonic_voltages(n, ql_mat2_scale(ql_mat2_cayley(s.s11), 1 / QL_REFERENCE_OHM), 0.3, 0.3);
    QlMat2 h = ql_mat2_mul(s.s21, ql_mat2_inverse(ql_mat2_add(ql_mat2_diagonal(1), s.s11)));
    add_phasor(table, h.a * v.l + h.b * v.n);
    add_phasor(table, h.c * v.l + h.d * v.n);
}

static void socket_noise_row(QlOutputTable *table, int n, double hz)
{
    double volt = 90 / (hz + 1e5) * (1.2 + sin(0.4 * n)) + 4e-5 * exp(-pow((hz - 7e6) / 1.5e6, 2)) + 4e-6;
    add_phasor(table, volt);
    add_phasor(table, volt * ql_polar(0.8, 140 * exp(-hz / 3e6)));
}

/* With a 10 mH choke for CM, and with 4.7 µF for DM. */
static void known_part_row(QlOutputTable *table, int n, double hz)
{
    QlMat2 load = lisn_admittance(hz);
    QlComplex choke = ql_complex(0, QL_TAU * hz * 10e-3), across = ql_complex(0, QL_TAU * hz * 4.7e-6);
    QlMat2 choked = ql_mat2_inverse(ql_mat2_add(ql_mat2_inverse(load), (QlMat2){choke, choke, choke, choke}));
    Lines bare = harmonic_voltages(n, load, 0.3, 0.3), cm = harmonic_voltages(n, choked, 0.3, 0.3);
    Lines dm = harmonic_voltages(n, ql_mat2_add(load, (QlMat2){across, -across, -across, across}), 0.3, 0.3);
    const QlComplex volts[] = {(bare.l + bare.n) / 2, (cm.l + cm.n) / 2 * (choked.a + choked.b) / load.a,
                               bare.l - bare.n, dm.l - dm.n};
    for (size_t i = 0; i < G_N_ELEMENTS(volts); i++)
        ql_output_table_value(table, round(100 * ql_dbuv(cabs(volts[i]))) / 100);
}

static void datasheet_row(QlOutputTable *table, int n, double hz)
{
    for (QlLine mode = QL_LINE_CM; mode <= QL_LINE_DM; mode++)
        ql_output_table_value(
            table, round(10 * fmin(ql_insertion_loss_db(
                                       ql_mode_chain(ql_four_port_swap_basis(filter(hz, 0)), mode), 50, 50),
                                   90)) /
                       10);
}

GBytes *bench_table(int which)
{
    static const struct {
        const char *columns;
        void (*row)(QlOutputTable *table, int n, double hz);
    } tables[] = {
        [BENCH_BEHIND_LISN] = {"frequency_hz,l_dbuv,l_deg,n_dbuv,n_deg", behind_lisn_row},
        [BENCH_SOCKET_NOISE] = {"frequency_hz,l_dbuv,l_deg,n_dbuv,n_deg", socket_noise_row},
        [BENCH_KNOWN_PART] =
            {"frequency_hz,CM baseline (dBuV),CM filtered (dBuV),DM baseline (dBuV),DM filtered (dBuV)",
             known_part_row},
        [BENCH_DATASHEET] = {"frequency_hz,cm_db,dm_db", datasheet_row},
    };
    g_autoptr(QlOutputTable) table = ql_output_table_new(true);
    ql_output_table_columns(table, tables[which].columns);
    for (int n = 2; n <= 448; n++) {
        ql_output_table_value(table, n * SWITCHING_HZ);
        tables[which].row(table, n, n * SWITCHING_HZ);
    }
    g_autofree char *rows = ql_output_table_render(table);
    return text_bytes(g_strconcat("# " SIMULATED "\n", rows, NULL));
}
