#include "ui/plot/drawing/ticks.h"

#include "ui/plot/drawing/frame.h"

static QlText label_for(const QlAxisSpec *axis, double value)
{
    bool plain = g_str_has_prefix(axis->unit, "dB") || strcmp(axis->unit, "°") == 0 ||
                 (!*axis->unit && !axis->logarithmic);
    QlText text = plain ? ql_general(fabs(value), 8) : ql_si(fabs(value), "", 8), out;
    g_snprintf(out.text, sizeof out.text, "%s%s", value < 0 ? "−" : "", text.text);
    return out;
}

static void add_even_ticks(GArray *ticks, const QlAxisSpec *axis, QlRange range, double most_labels)
{
    double rough = (range.high - range.low) / fmax(most_labels, 1.5), power = pow(10, floor(log10(rough)));
    double step = power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
    step = axis->counts ? fmax(step, 1) : step;
    if (strcmp(axis->unit, "°") == 0 && step >= 20)
        step = step > 100 ? 180 : step > 50 ? 90 : 45;

    double first = ceil(range.low / step - 1e-9);
    for (int i = 0; i < 200 && (first + i) * step <= range.high + 1e-9 * step; i++) {
        double value = (first + i) * step + 0.0;
        QlTick tick = {value, true, label_for(axis, value)};
        g_array_append_val(ticks, tick);
    }
}

/* Labels a tick if no labelled one is nearer than the spacing. */
static void offer_label(GArray *ticks, QlTick *tick, const QlAxisSpec *axis, double least_ratio)
{
    for (guint i = 0; i < ticks->len; i++) {
        const QlTick *other = &g_array_index(ticks, QlTick, i);
        if (*other->label.text && fabs(log(other->value / tick->value)) < log(least_ratio))
            return;
    }
    tick->label = label_for(axis, tick->value);
}

static int leading_digit(double value)
{
    return (int)lround(value / pow(10, floor(log10(value) + 1e-9)));
}

static void add_decade_ticks(GArray *ticks, const QlAxisSpec *axis, QlRange range, double length,
                             double spacing)
{
    double decades = log10(range.high / range.low), least_ratio = pow(10, decades * spacing / length);
    int digits = length / decades > 2 * spacing ? 9 : 1;
    for (int decade = (int)floor(log10(range.low)); decade <= (int)ceil(log10(range.high)); decade++) {
        for (int digit = 1; digit <= digits; digit++) {
            QlTick tick = {.value = decade < 0 ? digit / pow(10, -decade) : digit * pow(10, decade),
                           .major = digit == 1};
            if (tick.value >= range.low * (1 - 1e-9) && tick.value <= range.high * (1 + 1e-9))
                g_array_append_val(ticks, tick);
        }
    }
    /* Decades first, then the ends where they are round (150k, 30M), then what fits between. */
    static const int order[] = {1, 0, 5, 2, 3};
    for (size_t pass = 0; pass < G_N_ELEMENTS(order); pass++) {
        for (int end = 0; order[pass] == 0 && end < 2; end++) {
            QlTick tick = {end ? range.high : range.low};
            if (fabs(ql_round_to_digits(tick.value, 3) / tick.value - 1) < 1e-9)
                offer_label(ticks, &tick, axis, least_ratio);
            if (*tick.label.text)
                g_array_append_val(ticks, tick);
        }
        for (guint i = 0; i < ticks->len; i++) {
            QlTick *tick = &g_array_index(ticks, QlTick, i);
            /* The ends are the only ticks that are not round, and they have their labels. */
            if (!*tick->label.text && leading_digit(tick->value) == order[pass] &&
                (pass == 0 || length / decades > 4 * spacing))
                offer_label(ticks, tick, axis, least_ratio);
        }
    }
}

GArray *ql_ticks(const QlAxisSpec *axis, QlRange range, double length, double spacing)
{
    GArray *ticks = g_array_new(FALSE, FALSE, sizeof(QlTick));
    if (axis->logarithmic && range.high > 4 * range.low)
        add_decade_ticks(ticks, axis, range, length, spacing);
    else
        add_even_ticks(ticks, axis, range, length / spacing / (axis->logarithmic ? 2 : 1.3));
    return ticks;
}
