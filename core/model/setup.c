#include "core/model/terminal.h"

static void drop_id(QlTerminal *terminal, void *data)
{
    terminal->id = 0;
}

QlSetup ql_setup_copy(const QlSetup *setup)
{
    g_return_val_if_fail(setup, (QlSetup){0});
    QlSetup copy = {.state = setup->state && *setup->state ? g_strdup(setup->state) : NULL,
                    .taken_with = ql_filter_size(setup->taken_with) ? ql_stages_copy(setup->taken_with) : NULL,
                    .measured_on = ql_terminal_copy(setup->measured_on),
                    .is_presumed = setup->is_presumed};
    for (guint i = 0; copy.taken_with && i < copy.taken_with->len; i++)
        ql_stage_at(copy.taken_with, i)->id = 0;
    if (copy.measured_on)
        ql_terminal_walk(copy.measured_on, drop_id, NULL);
    return copy;
}

void ql_setup_clear(QlSetup *setup)
{
    g_clear_pointer(&setup->state, g_free);
    g_clear_pointer(&setup->taken_with, g_array_unref);
    g_clear_pointer(&setup->measured_on, ql_terminal_free);
}

static bool parts_alike(const QlPart *a, const QlPart *b)
{
    if (a == b || !a || !b)
        return a == b;
    bool alike = g_bytes_equal(a->file->bytes, b->file->bytes) && a->fixture == b->fixture &&
                 a->tag == b->tag && a->members->len == b->members->len &&
                 g_strcmp0(a->subcircuit, b->subcircuit) == 0 && !a->pins == !b->pins &&
                 !a->network == !b->network &&
                 (!a->pins || g_strv_equal((const char *const *)a->pins, (const char *const *)b->pins)) &&
                 (!a->network || memcmp(&a->network->map, &b->network->map, sizeof a->network->map) == 0);
    for (guint i = 0; alike && i < a->members->len; i++)
        alike = parts_alike(ql_part_member(a, i), ql_part_member(b, i));
    return alike;
}

/* A slider's value comes back from a file, or from being typed again, with other last digits. */
static bool values_alike(const double *a, const double *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (fabs(a[i] - b[i]) > 1e-9 * fabs(a[i]))
            return false;
    return true;
}

bool ql_stages_alike(const QlStage *a, const QlStage *b)
{
    g_return_val_if_fail(a && b, false);
    return a->type == b->type && values_alike(a->values, b->values, QL_STAGE_VALUES) &&
           parts_alike(a->part, b->part) && a->article.number == b->article.number;
}

guint ql_filter_size(const GArray *filter)
{
    guint size = 0;
    for (guint i = 0; filter && i < filter->len; i++)
        size += !ql_stage_at(filter, i)->bypassed;
    return size;
}

/* Levenshtein's distance, one row at a time. */
guint ql_filter_distance(const GArray *a, const GArray *b)
{
    guint row[QL_MAX_STAGES + 1], width = b ? MIN(b->len, QL_MAX_STAGES) : 0;
    row[0] = 0;
    for (guint k = 0; k < width; k++)
        row[k + 1] = row[k] + !ql_stage_at(b, k)->bypassed;
    for (guint i = 0; a && i < a->len; i++) {
        if (ql_stage_at(a, i)->bypassed)
            continue;
        guint diagonal = row[0]++;
        for (guint k = 0; k < width; k++) {
            guint exchanged = diagonal + !ql_stages_alike(ql_stage_at(a, i), ql_stage_at(b, k));
            diagonal = row[k + 1];
            row[k + 1] = ql_stage_at(b, k)->bypassed ? row[k] : MIN(exchanged, MIN(row[k], diagonal) + 1);
        }
    }
    return row[width];
}

bool ql_filter_has_other_parts(const GArray *filter, const GArray *other)
{
    for (guint i = 0; filter && other && i < filter->len; i++) {
        const QlStage *stage = ql_stage_at(filter, i);
        bool is_found = stage->bypassed || !*stage->ref;
        for (guint k = 0; !is_found && k < other->len; k++)
            is_found = !*ql_stage_at(other, k)->ref || strcmp(ql_stage_at(other, k)->ref, stage->ref) == 0;
        if (!is_found)
            return true;
    }
    return false;
}

bool ql_terminals_alike(const QlTerminal *a, const QlTerminal *b)
{
    g_return_val_if_fail(a && b, false);
    if (a->kind != b->kind || a->kind == QL_TERMINAL_LISN)
        return a->kind == b->kind && a->lisn == b->lisn;
    bool alike = parts_alike(a->two_port, b->two_port) &&
                 values_alike(a->values, b->values, QL_TERMINAL_VALUES) &&
                 a->has_source[0] == b->has_source[0] && a->has_source[1] == b->has_source[1] &&
                 !a->survey == !b->survey && a->ends->len == b->ends->len &&
                 ql_filter_distance(a->stages, b->stages) == 0;
    for (int i = 0; i < QL_BRANCH_COUNT; i++)
        alike = alike && a->open[i] == b->open[i] && parts_alike(a->branch_parts[i], b->branch_parts[i]);
    for (guint i = 0; alike && i < a->ends->len; i++)
        alike = ql_terminals_alike(ql_terminal_end(a, i), ql_terminal_end(b, i));
    return alike;
}

bool ql_setups_equal(const QlSetup *a, const QlSetup *b)
{
    g_return_val_if_fail(a && b, false);
    return g_strcmp0(a->state, b->state) == 0 && a->is_presumed == b->is_presumed &&
           ql_filter_distance(a->taken_with, b->taken_with) == 0 &&
           (a->measured_on && b->measured_on ? ql_terminals_alike(a->measured_on, b->measured_on)
                                             : a->measured_on == b->measured_on);
}

char *ql_filter_describe(const GArray *filter)
{
    GString *text = g_string_new(ql_filter_size(filter) ? NULL : _("no filter"));
    for (guint i = 0; filter && i < filter->len; i++) {
        const QlStage *stage = ql_stage_at(filter, i);
        g_autofree char *summary = ql_stage_summary(stage);
        if (!stage->bypassed)
            g_string_append_printf(text, "%s%s%s%s", text->len ? " · " : "", stage->ref,
                                   *stage->ref ? ": " : "", summary);
    }
    return g_string_free(text, FALSE);
}

const char *ql_state_label(const char *state)
{
    return state ? state : _("unnamed state");
}
