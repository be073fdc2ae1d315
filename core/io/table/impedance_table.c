#include "core/io/table/impedance_table.h"

#include "core/io/text.h"
#include "core/math/si.h"

/* The columns of an impedance table: magnitude with or without phase, or real and imaginary part. */
typedef struct {
    const QlSeries *magnitude, *phase, *real, *imaginary;
} Form;

static bool is_titled_size(const QlSeries *series)
{
    return ql_words_have(series->words, "z|impedan*|mag*|abs") || ql_simulated_unit(series->title, false);
}

/* The nearest series of that role on the same frequencies, by preference behind `own`; NULL if there is none.
 */
static const QlSeries *partner_of(const QlSheet *sheet, const QlSeries *own, QlColumnRole role)
{
    guint place = 0;
    g_ptr_array_find(sheet->series, own, &place);
    for (guint step = 1; step < 2 * sheet->series->len; step++) {
        guint index = step % 2 ? place + (step + 1) / 2 : place - step / 2;
        if (index < sheet->series->len && ((const QlSeries *)sheet->series->pdata[index])->role == role)
            return sheet->series->pdata[index];
    }
    return NULL;
}

/* A real part with its imaginary one comes first, then a titled size, then any other. 0 is none. */
static int rank_of(const QlSheet *sheet, const QlSeries *series)
{
    if (series->role == QL_COLUMN_REAL)
        return partner_of(sheet, series, QL_COLUMN_IMAGINARY) ? 5 : 1;
    bool is_ohm = series->unit_is_own && series->unit->quantity == QL_QUANTITY_IMPEDANCE;
    return series->role != QL_COLUMN_VALUE ? 0 : is_titled_size(series) ? 4 : 2 + is_ohm;
}

/* All NULL with an error, or if no column could be an impedance. */
static Form find_form(const QlSheet *sheet, QlTableOptions *options, GError **error)
{
    g_autoptr(GPtrArray) candidates = g_ptr_array_new();
    int best = 1;
    for (guint i = 0; i < sheet->series->len; i++) {
        int rank = rank_of(sheet, sheet->series->pdata[i]);
        g_ptr_array_set_size(candidates, rank > best ? 0 : (int)candidates->len);
        /* Columns without a telling title could as well be the two halves of one impedance. */
        if (rank >= best && (candidates->len == 0 || rank > 3))
            g_ptr_array_add(candidates, sheet->series->pdata[i]);
        best = MAX(best, rank);
    }
    const QlSeries *first = candidates->len ? ql_sheet_choose(sheet, candidates, options, error) : NULL;
    Form form = !first ? (Form){0}
                : first->role == QL_COLUMN_REAL
                    ? (Form){.real = first, .imaginary = partner_of(sheet, first, QL_COLUMN_IMAGINARY)}
                    : (Form){.magnitude = first, .phase = partner_of(sheet, first, QL_COLUMN_PHASE)};
    /* Some analysers title each formatted trace "real" and "imaginary", and name the format above them. */
    if (form.real && !form.imaginary && !form.magnitude) {
        const QlSeries *second = sheet->series->len > 1 ? sheet->series->pdata[1] : NULL;
        bool polar = ql_words_have(sheet->heading, "phase"), cartesian = ql_words_have(sheet->heading, "r x");
        if (second && second->axis != form.real->axis && (polar || cartesian))
            return polar ? (Form){form.real, second} : (Form){.real = form.real, .imaginary = second};
        return (Form){.real = form.real};
    }
    return form;
}

GPtrArray *ql_impedance_series(const QlSheet *sheet, const QlTableOptions *options)
{
    g_return_val_if_fail(sheet && options, NULL);
    Form form = find_form(sheet, (QlTableOptions[]){*options}, NULL);
    const QlSeries *const all[] = {form.magnitude, form.phase, form.real, form.imaginary};
    GPtrArray *used = g_ptr_array_new();
    for (size_t i = 0; i < G_N_ELEMENTS(all); i++)
        if (all[i])
            g_ptr_array_add(used, (void *)all[i]);
    return used;
}

bool ql_sheet_is_impedance(const QlSheet *sheet)
{
    for (guint i = 0; i < sheet->series->len; i++) {
        const QlSeries *series = sheet->series->pdata[i];
        if (series->unit && (series->unit->quantity & QL_QUANTITY_LEVELS))
            return false;
        if (series->unit ? series->unit->quantity == QL_QUANTITY_IMPEDANCE
                         : ql_words_name_an_impedance(series->words))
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

static bool check_form(const QlSheet *sheet, Form form, bool is_chosen, GError **error)
{
    const QlSeries *first = form.magnitude ? form.magnitude : form.real,
                   *second = form.magnitude ? form.phase : form.imaginary;
    size_t line = ql_series_line(sheet->series->pdata[0]);
    if (!first || (!form.magnitude && !second))
        return ql_fail_at(error, sheet->file->path, line,
                          _("an impedance needs a magnitude, or a real and an imaginary part"));
    if (!second && sheet->series->len > 1 && !is_titled_size(first) && !is_chosen)
        return ql_fail_at(
            error, sheet->file->path, line,
            _("the titles do not say whether the columns are magnitude and phase, or real and imaginary part"));
    if (second && !ql_axis_equal(first->axis, second->axis))
        return ql_fail_at(error, sheet->file->path, ql_series_line(second),
                          _("the two traces have different frequencies"));
    return true;
}

bool ql_impedance_table_read(QlPart *part, GError **error)
{
    g_return_val_if_fail(part, false);
    g_autoptr(QlSheet) sheet = ql_sheet_read(part->file, &part->table, error);
    GError *question = NULL;
    Form form = sheet ? find_form(sheet, &part->table, &question) : (Form){0};
    if (question)
        g_propagate_error(error, question);
    if (!sheet || question || !check_form(sheet, form, *part->table.column, error))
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
