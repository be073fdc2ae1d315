#include "core/io/touchstone/header.h"

#include "core/io/table/cell.h"

#include <stdlib.h>

#define fail(header, error, ...) ql_fail_at(error, (header)->path, (header)->line, __VA_ARGS__)

const char *const ql_parameter_keys[] = {"S", "Y", "Z", "H", "G", NULL};
const char *const ql_pair_format_keys[] = {"RI", "MA", "DB", NULL};

QlTouchstoneHeader ql_touchstone_header(const char *path)
{
    QlTouchstoneHeader header = {path,
                                 .version = 1,
                                 .hz_per_unit = 1e9,
                                 .format = QL_PAIR_MA,
                                 .form = ql_parameter_form(QL_PARAMETERS_S, QL_MAX_PORTS, QL_REFERENCE_OHM),
                                 .promised_points = -1};
    header.form.ports = 0;
    return header;
}

static bool read_ohm(const char *word, double *ohm)
{
    const QlUnit *unit;
    return ql_cell_read((QlSlice){word, strlen(word)}, strchr(word, ',') ? ',' : '.', ohm, &unit) ==
               QL_CELL_NUMBER &&
           *ohm >= 1e-9 && *ohm <= 1e12;
}

static bool add_reference(QlTouchstoneHeader *header, const char *word, GError **error)
{
    double ohm;
    if (!read_ohm(word, &ohm))
        return fail(header, error, _("“%.40s” is not a positive reference resistance"), word);
    if (header->references == QL_MAX_PORTS)
        return fail(header, error, _("there are more references than ports"));
    header->form.reference_ohm[header->references++] = ohm;
    return true;
}

bool ql_touchstone_read_options(QlTouchstoneHeader *header, const char *text, GError **error)
{
    /* The format says that only the first option line counts. */
    if (header->has_options)
        return true;
    header->has_options = true;

    g_auto(GStrv) words = g_strsplit_set(text, " \t", -1);
    bool wants_reference = false, after_r = false;
    for (GStrv word = words; *word; word++) {
        const QlUnit *unit = ql_unit_parse(*word, strlen(*word));
        int kind = ql_name_index(ql_parameter_keys, *word), format = ql_name_index(ql_pair_format_keys, *word);
        if (!**word)
            continue;
        if (wants_reference || (after_r && g_ascii_isdigit(**word))) {
            if (!add_reference(header, *word, error))
                return false;
            wants_reference = false;
        } else if (kind >= 0) {
            header->form.kind = (QlParameterKind)kind;
        } else if (format >= 0) {
            header->format = (QlPairFormat)format;
        } else if (unit && unit->quantity == QL_QUANTITY_FREQUENCY) {
            header->hz_per_unit = unit->factor;
        } else if (g_ascii_strcasecmp(*word, "R") == 0) {
            wants_reference = after_r = true;
        } else if (!unit || unit->quantity != QL_QUANTITY_IMPEDANCE) {
            return fail(header, error, _("“%.40s” does not belong in the option line"), *word);
        }
    }
    if (header->references == 1) {
        for (int i = 1; i < QL_MAX_PORTS; i++)
            header->form.reference_ohm[i] = header->form.reference_ohm[0];
        header->references = 0;
    }
    return !wants_reference || fail(header, error, _("the option line ends before the reference resistance"));
}

/* "S4", "D2,3" or "C2,3" */
static bool add_role(QlTouchstoneHeader *header, const char *word, GError **error)
{
    char *end;
    char mode = g_ascii_toupper(*word);
    long first = strtol(word + 1, &end, 10), second = first;
    if (mode != 'S' && *end == ',')
        second = strtol(end + 1, &end, 10);

    int ports = header->form.ports;
    if (!strchr("SDC", mode) || *end || MIN(first, second) < 1 || MAX(first, second) > ports ||
        (mode != 'S' && first == second) || header->roles == ports)
        return fail(header, error, _("“%.40s” does not fit in [Mixed-Mode Order]"), word);
    header->form.roles[header->roles++] = (QlPortRole){mode, (int)first - 1, (int)second - 1};
    return true;
}

bool ql_touchstone_read_list(QlTouchstoneHeader *header, const char *text, GError **error)
{
    bool is_reference = header->place == QL_PLACE_REFERENCE;
    g_auto(GStrv) words = g_strsplit_set(text, " \t", -1);
    for (GStrv word = words; *word; word++)
        if (**word && !(is_reference ? add_reference(header, *word, error) : add_role(header, *word, error)))
            return false;
    if ((is_reference ? header->references : header->roles) >= header->form.ports)
        header->place = QL_PLACE_HEADER;
    return true;
}

static bool read_count(const QlTouchstoneHeader *header, const char *text, gint64 most, gint64 *count,
                       GError **error)
{
    if (!g_ascii_string_to_signed(text, 10, 1, G_MAXINT64, count, NULL))
        return fail(header, error, _("“%.40s” is not a count"), text);
    return *count <= most || ql_fail_as(error, QL_ERROR_TOO_LARGE, header->path, header->line,
                                        _("%s is more than the limit of %d"), text, (int)most);
}

static bool read_choice(const QlTouchstoneHeader *header, const char *const *choices, const char *text,
                        int *choice, GError **error)
{
    *choice = ql_name_index(choices, text);
    return *choice >= 0 || fail(header, error, _("“%.40s” is not a value that this keyword takes"), text);
}

typedef enum {
    VERSION,
    PORTS,
    ORDER,
    POINTS,
    NOISE_POINTS,
    REFERENCE,
    SHAPE,
    MODE_ORDER,
    BEGIN_INFORMATION,
    END_INFORMATION,
    DATA,
    NOISE,
    END,
} Keyword;

static bool apply_keyword(QlTouchstoneHeader *header, Keyword keyword, const char *value, GError **error)
{
    static const QlTouchstonePlace places[] = {[REFERENCE] = QL_PLACE_REFERENCE,
                                               [MODE_ORDER] = QL_PLACE_MODE_ORDER,
                                               [BEGIN_INFORMATION] = QL_PLACE_INFORMATION,
                                               [DATA] = QL_PLACE_DATA,
                                               [NOISE] = QL_PLACE_NOISE,
                                               [END] = QL_PLACE_END};
    gint64 ports = 0;
    int choice = 0;
    bool read = true;
    header->place = places[keyword];

    switch (keyword) {
    case VERSION:
        header->version = 2;
        return *value == '2' || fail(header, error, _("Touchstone version %.40s is not known"), value);
    case PORTS:
        read = header->form.ports == 0 ? read_count(header, value, QL_MAX_PORTS, &ports, error)
                                       : fail(header, error, _("[Number of Ports] is given twice"));
        header->form.ports = read ? (int)ports : 0;
        break;
    case ORDER:
        read = header->has_order =
            read_choice(header, (const char *const[]){"21_12", "12_21", NULL}, value, &choice, error);
        header->by_rows = choice == 1;
        break;
    case POINTS:
        return read_count(header, value, QL_MAX_POINTS, &header->promised_points, error);
    case SHAPE:
        read =
            read_choice(header, (const char *const[]){"full", "lower", "upper", NULL}, value, &choice, error);
        header->shape = (QlMatrixShape)MAX(choice, 0);
        break;
    case REFERENCE:
    case MODE_ORDER:
        *(keyword == REFERENCE ? &header->references : &header->roles) = 0;
        return header->form.ports ? ql_touchstone_read_list(header, value, error)
                                  : fail(header, error, _("[Number of Ports] has to come first"));
    default:
        break;
    }
    return read;
}

bool ql_touchstone_read_keyword(QlTouchstoneHeader *header, const char *text, GError **error)
{
    static const char *const keywords[] = {"Version",
                                           "Number of Ports",
                                           "Two-Port Data Order",
                                           "Number of Frequencies",
                                           "Number of Noise Frequencies",
                                           "Reference",
                                           "Matrix Format",
                                           "Mixed-Mode Order",
                                           "Begin Information",
                                           "End Information",
                                           "Network Data",
                                           "Noise Data",
                                           "End",
                                           NULL};
    const char *close = strchr(text, ']');
    g_autofree char *name = g_strstrip(close ? g_strndup(text + 1, (gsize)(close - text - 1)) : g_strdup(""));
    g_autofree char *value = g_strstrip(g_strdup(close ? close + 1 : ""));
    int keyword = ql_name_index(keywords, name);

    if (header->place == QL_PLACE_INFORMATION && keyword != END_INFORMATION)
        return true;
    if (keyword < 0)
        return fail(header, error, _("unknown keyword %.60s"), text);
    if (header->place >= QL_PLACE_DATA && keyword < NOISE)
        return fail(header, error, _("[%s] has to come before the data"), keywords[keyword]);
    return apply_keyword(header, (Keyword)keyword, value, error);
}

static bool check_roles(const QlTouchstoneHeader *header, GError **error)
{
    /* Each port is single-ended, or in one D and one C entry. */
    int uses[QL_MAX_PORTS] = {0};
    for (int i = 0; i < header->roles; i++) {
        QlPortRole role = header->form.roles[i];
        int weight = role.mode == 'S' ? 5 : role.mode == 'D' ? 3 : 7;
        uses[role.first] += weight;
        uses[role.second] += weight;
        if (header->form.reference_ohm[role.first] != header->form.reference_ohm[role.second])
            return fail(header, error, _("the two ports of a mixed-mode pair have different references"));
    }
    for (int i = 0; header->roles > 0 && i < header->form.ports; i++)
        if (uses[i] != 10)
            return fail(header, error, _("[Mixed-Mode Order] does not describe port %d exactly once"), i + 1);
    return true;
}

bool ql_touchstone_complete(QlTouchstoneHeader *header, GError **error)
{
    int ports = header->form.ports;
    header->form.normalised = header->version == 1;
    if (!header->has_options)
        return fail(header, error, _("there is no option line, such as “# Hz S RI R 50”, before the data"));
    if (ports == 0)
        return fail(header, error, _("the number of ports is not stated"));
    if (header->references > 0 && header->references != ports)
        return fail(header, error, _("there are %d references for %d ports"), header->references, ports);
    if (header->form.kind >= QL_PARAMETERS_H && ports != 2)
        return fail(header, error, _("H and G parameters exist only for two ports"));
    if (header->version == 2 && ports == 2 && !header->has_order && header->shape == QL_MATRIX_FULL)
        return fail(header, error, _("[Two-Port Data Order] is missing, so S12 and S21 cannot be told apart"));
    return check_roles(header, error);
}
