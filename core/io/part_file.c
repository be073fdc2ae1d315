#include "core/io/part_file.h"

#include "core/io/subcircuit.h"
#include "core/io/text.h"
#include "core/io/touchstone.h"
#include "core/math/si.h"

void ql_part_check_winding_sense(const QlPart *part, const QlNetwork *network, QlPortMap map)
{
    g_return_if_fail(part && network);
    if (ql_port_map_opposes_dm(network, map))
        ql_note(part->notes,
                _("Wired like this, %s opposes DM more than CM. If it is a CM choke, the two ends of N are "
                  "swapped."),
                part->file->name);
}

QlPart *ql_part_from_network(const QlFile *file, const QlNetwork *network, QlPortMap map)
{
    QlPart *part = ql_part_new(file);
    part->network = ql_modal_network_new(network, map);
    ql_notes_extend(part->notes, network->notes);
    if (network->ports == 4)
        ql_part_check_winding_sense(part, network, map);
    ql_part_find_traits(part);
    return part;
}

static QlPart *read_network(const QlFile *file, int ports, QlPortMap map, GError **error)
{
    g_autoptr(QlNetwork) network = ql_touchstone_read(file, error);
    if (!network)
        return NULL;
    if (network->ports != ports)
        (void)ql_fail_at(error, file->path, 0, _("this is a %d-port, but a %d-port is needed here"),
                         network->ports, ports);
    else if (ql_network_is_one_path(network))
        (void)ql_fail_at(
            error, file->path, 0,
            _("this is a one-path measurement (S12 and S22 are zero); all four terms are needed here"));
    else
        return ql_part_from_network(file, network, map);
    return NULL;
}

QlPart *ql_part_read_two_port(const QlFile *file, GError **error)
{
    return read_network(file, 2, (QlPortMap){0}, error);
}

QlPart *ql_part_read_four_port(const QlFile *file, QlPortMap map, GError **error)
{
    return read_network(file, 4, map, error);
}

static bool fill_from_network(QlPart *part, GError **error)
{
    const QlFile *file = part->file;
    g_autoptr(QlNetwork) network = ql_touchstone_read(file, error);
    if (!network)
        return false;
    if (network->ports > 2)
        return ql_fail_at(error, file->path, 0,
                          _("this is a %d-port; a two-terminal part has one or two ports"), network->ports);
    if (network->ports == 1 && part->fixture > QL_FIXTURE_REFLECTION)
        return ql_fail_at(error, file->path, 0, _("a one-port can only be a reflection measurement"));

    ql_notes_extend(part->notes, network->notes);
    if (part->fixture == QL_FIXTURE_UNSTATED) {
        part->fixture = ql_fixture_propose(network);
        if (part->fixture == QL_FIXTURE_UNSTATED)
            return ql_fail_at(
                error, file->path, 0,
                _("the data fit neither a part in series nor one in shunt; say how it was measured"));
        if (network->ports == 2)
            ql_note(part->notes,
                    part->fixture == QL_FIXTURE_SERIES
                        ? _("%s is read as a part in series between the ports.")
                        : _("%s is read as a part from the through path to earth."),
                    file->name);
    }
    part->impedance = ql_impedance_from_network(network, part->fixture);
    return part->impedance || ql_fail_at(error, file->path, 0, _("the data give no finite impedance"));
}

/* The columns of an impedance table: magnitude with or without phase, or real and imaginary part. */
typedef struct {
    const QlSeries *magnitude, *phase, *real, *imaginary;
} Form;

static bool is_angle(const QlSeries *series)
{
    return series->unit_is_own ? series->unit->quantity == QL_QUANTITY_ANGLE
                               : ql_words_have(series->words, "phase|angle|theta|θ|phi|winkel|arg");
}

static Form find_form(const QlSheet *sheet)
{
    Form form = {0};
    for (guint i = sheet->series->len; i-- > 0;) {
        const QlSeries *series = sheet->series->pdata[i];
        if (is_angle(series))
            form.phase = series;
        else if (ql_words_have(series->words, "im|imag*|x|xs|reactance"))
            form.imaginary = series;
        else if (ql_words_have(series->words, "re|real*|r|rs|esr|resistance"))
            form.real = series;
        else if (!form.magnitude || ql_words_have(series->words, "z|impedan*|mag*|abs") ||
                 !ql_words_have(form.magnitude->words, "z|impedan*|mag*|abs"))
            form.magnitude = series;
    }
    /* Some analysers title each formatted trace "real" and "imaginary", and name the format above them. */
    if (form.real && !form.imaginary && !form.magnitude) {
        const QlSeries *second = sheet->series->len > 1 ? sheet->series->pdata[1] : NULL;
        bool polar = ql_words_have(sheet->heading, "phase"), cartesian = ql_words_have(sheet->heading, "r x");
        if (second && second->axis != form.real->axis && (polar || cartesian))
            return polar ? (Form){form.real, second} : (Form){.real = form.real, .imaginary = second};
        return (Form){.real = form.real};
    }
    if (form.real && form.imaginary)
        return (Form){.real = form.real, .imaginary = form.imaginary};
    return (Form){form.magnitude, form.phase};
}

bool ql_sheet_is_impedance(const QlSheet *sheet)
{
    for (guint i = 0; i < sheet->series->len; i++) {
        const QlSeries *series = sheet->series->pdata[i];
        if (series->unit && (series->unit->quantity & QL_QUANTITY_LEVELS))
            return false;
        if (series->unit ? series->unit->quantity == QL_QUANTITY_IMPEDANCE
                         : ql_words_have(series->words, "z|impedan*|reactance"))
            return true;
    }
    return ql_words_have(sheet->heading, "impedance mag|impedance r");
}

static const QlUnit *impedance_unit(const QlSheet *sheet, const QlSeries *series, QlPart *part, GError **error)
{
    const QlUnit *unit;
    if (!ql_options_unit(&part->table, part->file, &unit, error))
        return NULL;
    if (unit && series->unit && unit != series->unit)
        ql_note(part->notes, _("%s states %s but is read as %s, as asked."), part->file->name,
                series->unit->name, unit->name);
    unit = unit ? unit : series->unit;
    if (!unit && ql_sheet_is_impedance(sheet)) {
        ql_note(part->notes, _("%s does not state the unit of impedance; it is read as Ω."), part->file->name);
        unit = ql_unit_parse("ohm", 3);
    }
    if (!unit)
        (void)ql_fail_as(error, QL_ERROR_NEEDS_UNIT, part->file->path, ql_series_line(series),
                         _("the unit of the values is not stated"));
    else if (unit->quantity != QL_QUANTITY_IMPEDANCE)
        (void)ql_fail_at(error, part->file->path, ql_series_line(series),
                         _("the values are in %s, which is not an impedance"), unit->name);
    else
        return unit;
    return NULL;
}

static bool check_form(const QlSheet *sheet, Form form, GError **error)
{
    const QlSeries *first = form.magnitude ? form.magnitude : form.real,
                   *second = form.magnitude ? form.phase : form.imaginary;
    size_t line = ql_series_line(sheet->series->pdata[0]);
    if (!first || (!form.magnitude && !second))
        return ql_fail_at(error, sheet->file->path, line,
                          _("an impedance needs a magnitude, or a real and an imaginary part"));
    if (!second && sheet->series->len > 1 && !ql_words_have(first->words, "z|impedan*|mag*|abs"))
        return ql_fail_at(
            error, sheet->file->path, line,
            _("the titles do not say whether the columns are magnitude and phase, or real and imaginary part"));
    if (second && !ql_axis_equal(first->axis, second->axis))
        return ql_fail_at(error, sheet->file->path, ql_series_line(second),
                          _("the two traces have different frequencies"));
    return true;
}

static bool fill_from_table(QlPart *part, GError **error)
{
    g_autoptr(QlSheet) sheet = ql_sheet_read(part->file, &part->table, error);
    Form form = sheet ? find_form(sheet) : (Form){0};
    if (!sheet || !check_form(sheet, form, error))
        return false;
    const QlSeries *first = form.magnitude ? form.magnitude : form.real,
                   *second = form.magnitude ? form.phase : form.imaginary;
    const QlUnit *unit = first ? impedance_unit(sheet, first, part, error) : NULL;
    if (!unit)
        return false;

    const QlAxis *axis = first->axis;
    double second_scale = second && second->unit_is_own ? second->unit->factor
                          : form.magnitude              ? 1
                                                        : unit->factor;
    g_autofree double *hz = g_new(double, axis->count), *sizes = g_new(double, axis->count);
    g_autofree QlComplex *ohm = g_new(QlComplex, axis->count);
    size_t count = 0;
    for (size_t row = 0; row < axis->count; row++) {
        double a =
            unit->form == QL_UNIT_DECIBELS ? ql_from_db(first->values[row]) : first->values[row] * unit->factor;
        double b = second ? second->values[row] * second_scale : 0;
        if ((form.magnitude && a < 0) || fabs(a) > 1e15 || fabs(b) > 1e15)
            return ql_fail_at(error, part->file->path, axis->lines[row], _("%s is not a possible magnitude"),
                              ql_si(a, "Ω", 4).text);
        if (isnan(a + b))
            ql_note(part->notes, _("%s has rows without a value; they are left out."), part->file->name);
        if (isnan(a + b) || axis->hz[row] <= (count ? hz[count - 1] * (1 + QL_SAME_FREQUENCY) : 0))
            continue;
        hz[count] = axis->hz[row];
        sizes[count] = a;
        ohm[count++] = form.magnitude ? ql_polar(a, b) : ql_complex(a, b);
    }
    if (count == 0)
        return ql_fail_at(error, part->file->path, 0, _("the data give no finite impedance"));
    ql_notes_extend(part->notes, sheet->notes);
    part->impedance = second ? ql_impedance_new(hz, ohm, count) : ql_impedance_from_magnitude(hz, sizes, count);
    return true;
}

QlPart *ql_part_read_impedance(const QlFile *file, QlFixture fixture, const QlTableOptions *options,
                               GError **error)
{
    if (ql_is_spice_model(file))
        return ql_part_read_two_pin((QlModelChoice){.file = file}, error);
    g_autoptr(QlPart) part = ql_part_new(file);
    bool is_network = ql_touchstone_recognise(file);
    part->fixture = is_network ? fixture : QL_FIXTURE_UNSTATED;
    part->table = *options;
    if (!(is_network ? fill_from_network(part, error) : fill_from_table(part, error)))
        return NULL;
    ql_part_find_traits(part);
    return g_steal_pointer(&part);
}
