#include "tests/support/catalogue.h"

#define NUMBER(value) ql_general(value, 4).text

typedef struct {
    GRand *random;
    GString *models, *prices;
    int code;
} Maker;

static double some_value(Maker *maker, double low, double high)
{
    return ql_round_to_digits(random_log(maker->random, low, high), 2);
}

static void add_price(Maker *maker, double volume_cm3)
{
    g_string_append_printf(maker->prices, "%d;%s EUR;%s\n", maker->code++,
                           ql_fixed(0.05 + 0.1 * volume_cm3 * random_log(maker->random, 0.7, 1.6), 2).text,
                           ql_fixed(volume_cm3, 1).text);
}

static void add_capacitor(Maker *maker, bool is_y)
{
    double c_f = is_y ? some_value(maker, 220e-12, 22e-9) : some_value(maker, 10e-9, 3.3e-6);
    g_string_append_printf(
        maker->models,
        "* Safety class %s\n* Rated Voltage : %d[VAC]\n.SUBCKT %s_%d 1 2\nRser 1 3 %s\nLser 3 4 %s\n"
        "C1 4 2 %s\nRpar 4 2 15G\n.ENDS\n*******\n",
        is_y ? "Y2" : "X2", g_rand_int_range(maker->random, 0, 6) ? 305 : 125, is_y ? "CY" : "CX", maker->code,
        NUMBER(some_value(maker, 0.02, 0.3)), NUMBER(some_value(maker, 2e-9, 12e-9)), NUMBER(c_f));
    add_price(maker, is_y ? 0.3 + 0.2 * sqrt(c_f / 1e-9) : 0.5 + 7 * pow(c_f / 1e-6, 0.75));
}

/* Wound from 1 to 4 and from 2 to 3, or from 1 to 2 and from 4 to 3. */
static void add_choke(Maker *maker)
{
    double l_h = some_value(maker, 200e-6, 68e-3), ampere = some_value(maker, 0.4, 8);
    g_string_append_printf(
        maker->models,
        "* Rated current: %s A, rated voltage: 250 V (AC)\n.subckt CMC_%d 1 2 3 4\nX1 %s CMBASE PARAMS: L=%s\n"
        "+ RP=%s CP=%s K=%s\n.ends\n",
        NUMBER(ampere), maker->code, maker->code % 2 ? "1 4 2 3" : "1 2 4 3", NUMBER(l_h),
        NUMBER(l_h * some_value(maker, 1.5e6, 5e6)), NUMBER(some_value(maker, 5e-12, 30e-12)),
        NUMBER(1 - some_value(maker, 0.002, 0.012)));
    add_price(maker, 1 + 2 * pow(l_h * ampere * ampere / 2e-3, 0.6));
}

static void add_inductor(Maker *maker)
{
    double l_h = some_value(maker, 2e-6, 1e-3), ampere = some_value(maker, 0.5, 6);
    g_string_append_printf(maker->models,
                           "* Irms = %smA\n.subckt PD_%d 1 2\nL1 1 2 %s Rser=0.08 Rpar=%s Cpar=6p\n.ends\n",
                           NUMBER(1e3 * ampere), maker->code, NUMBER(l_h), NUMBER(l_h * 6e7));
    add_price(maker, 0.3 + pow(l_h * ampere * ampere / 70e-6, 0.6));
}

static void save(const char *folder, const char *name, GString *text)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    scratch_write(path, text->str);
    g_string_assign(text, "* Made up. These are no real parts.\n");
}

const char *write_catalogue(const char *name, int count, guint32 seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GString) models = g_string_new("* Made up. These are no real parts.\n"),
                       prices = g_string_new("Order code;Price;Volume (cm3)\n");
    Maker maker = {.random = random, .models = models, .prices = prices, .code = 744000};
    g_assert_cmpint(g_mkdir_with_parents(scratch_path(name), 0700), ==, 0);
    for (int i = 0; i < count * 2 / 5; i++)
        add_capacitor(&maker, i % 2);
    save(name, "capacitors.lib", models);
    g_string_append(models,
                    ".subckt CMBASE a1 a2 b1 b2 PARAMS: L=1 RP=1 CP=1 K=1\nLa a1 x {L}\nRa x a2 0.1\n"
                    "Lb b1 y {L}\nRb y b2 0.1\nK1 La Lb {K}\nR1 a1 a2 {RP}\nR2 b1 b2 {RP}\nC1 a1 a2 {CP}\n"
                    "C2 b1 b2 {CP}\n.ends\n");
    for (int i = 0; i < count * 2 / 5; i++)
        add_choke(&maker);
    save(name, "chokes.lib", models);
    for (int i = 0; i < count / 5; i++)
        add_inductor(&maker);
    save(name, "inductors.lib", models);
    save(name, "prices.csv", prices);
    return scratch_path(name);
}

char *ladder_subcircuit(int sections)
{
    GString *text = g_string_new(".subckt ladder a b c d\nRa a l0 0.1\nRb b n0 0.1\n");
    for (int i = 0; i < sections; i++)
        g_string_append_printf(text, "Ll%d l%d l%d 10n\nLn%d n%d n%d 11n\nCx%d l%d n%d 2p\nCy%d l%d 0 1p\n", i,
                               i, i + 1, i, i, i + 1, i, i + 1, i + 1, i, i + 1);
    g_string_append_printf(text, "Rc l%d c 0.1\nRd n%d d 0.1\n.ends\n", sections, sections);
    return g_string_free(text, FALSE);
}
