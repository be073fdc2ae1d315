/* A table of parts, or of what is to be added to parts: prices, sizes and ratings. */
#include "core/io/parts/library_parts.h"
#include "core/io/table/source.h"
#include "core/io/text.h"

typedef enum {
    NAME,
    TYPE,
    FILE_NAME,
    SUBCIRCUIT,
    NOTE,
    CLASS,
    PRICE,
    VOLUME,
    LENGTH,
    WIDTH,
    HEIGHT,
    CURRENT,
    VOLTAGE,
    LEAKAGE,
    STAGE_VALUE,
    UNUSED,
} Role;

static const char *const titles_of[STAGE_VALUE] = {
    [NAME] = ("|name|part|part_number|part_no|order_code|article|mpn|mfr_part_#|mfr._part_#|mfr_part_number|"
              "manufacturer_part_number|"),
    [TYPE] = "|type|",
    [FILE_NAME] = "|file|",
    [SUBCIRCUIT] = "|subcircuit|",
    [NOTE] = "|note|",
    [CLASS] = "|class|safety_class|",
    [PRICE] = "|price|unit_price|cost|",
    [VOLUME] = "|volume_cm3|volume|",
    [LENGTH] = "|length_mm|",
    [WIDTH] = "|width_mm|",
    [HEIGHT] = "|height_mm|",
    [CURRENT] = "|rated_current|current|ir|",
    [VOLTAGE] = "|rated_voltage|voltage|vr|ur|",
    [LEAKAGE] = "|leakage|",
};

typedef struct {
    Role role;
    char *key;
    char *unit; /* of its title or of the row below; may be empty */
} Column;

typedef struct {
    const QlFile *file;
    GString *text;
    const char *at;
    size_t line;
    char separator, decimal_mark; /* the mark is 0 unless a cell shows it */
    GArray *columns;
} Table;

static void clear_column(void *column)
{
    g_free(((Column *)column)->key);
    g_free(((Column *)column)->unit);
}

static void clear_table(Table *table)
{
    if (table->text)
        g_string_free(table->text, TRUE);
    g_clear_pointer(&table->columns, g_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Table, clear_table)

#define column_at(table, index) (&g_array_index((table)->columns, Column, index))

/* Passes over comments and empty rows. False at the end. */
static bool find_record(Table *table)
{
    for (size_t length; *table->at; table->line++) {
        length = strcspn(table->at, "\n");
        if (*table->at != '#' && !g_str_has_prefix(table->at, "sep=") && strspn(table->at, " ,;\t\"") < length)
            return true;
        table->at += length + (table->at[length] != '\0');
    }
    return false;
}

/* With quotes as in RFC 4180. */
static GPtrArray *next_record(Table *table)
{
    GPtrArray *cells = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    g_autoptr(GString) cell = g_string_new(NULL);
    for (bool quoted = false, ended = false; !ended; table->at += *table->at != '\0') {
        char letter = *table->at;
        table->line += letter == '\n';
        ended = !letter || (!quoted && letter == '\n');
        if (ended || (!quoted && letter == table->separator)) {
            g_ptr_array_add(cells, g_strstrip(g_strdup(cell->str)));
            g_string_truncate(cell, 0);
        } else if (letter == '"' && (quoted ? table->at[1] != '"' : !cell->str[strspn(cell->str, " ")])) {
            quoted = !quoted;
        } else {
            g_string_append_c(cell, letter);
            table->at += letter == '"' && quoted;
        }
    }
    return cells;
}

static bool is_stage_key(const char *key)
{
    bool is_known = strcmp(key, "l") == 0;
    for (size_t i = 0; ql_stage_types[i]; i++)
        is_known |= ql_stage_param_index(ql_stage_types[i], key) >= 0;
    return is_known;
}

static char *without_brackets(const char *text)
{
    return g_strstrip(g_strdelimit(g_strdup(text), "()[]", ' '));
}

static void find_role(Column *column)
{
    g_autofree char *plain = g_strconcat("|", column->key, "|", NULL),
                    *with_unit = g_strconcat("|", column->key, "_", column->unit, "|", NULL);
    column->role = 0;
    while (column->role < STAGE_VALUE && !strstr(titles_of[column->role], plain) &&
           !strstr(titles_of[column->role], with_unit))
        column->role++;
    column->role += column->role == STAGE_VALUE && !is_stage_key(column->key);
}

/* "Rated current (A)" has the key rated_current. */
static Column column_titled(const char *title)
{
    size_t length = strcspn(title, "([");
    Column column = {.key = g_strdelimit(g_strstrip(g_ascii_strdown(title, (gssize)length)), " -", '_'),
                     .unit = without_brackets(title + length)};
    find_role(&column);
    return column;
}

static int index_of(const Table *table, Role role)
{
    for (guint i = 0; i < table->columns->len; i++)
        if (column_at(table, i)->role == role)
            return (int)i;
    return -1;
}

static const char *cell_of(const Table *table, const GPtrArray *cells, Role role)
{
    int index = index_of(table, role);
    return index >= 0 && (guint)index < cells->len ? cells->pdata[index] : "";
}

static bool lists_parts(const Table *table)
{
    return index_of(table, TYPE) >= 0 || index_of(table, FILE_NAME) >= 0;
}

static bool adds_to_parts(const Table *table)
{
    bool has_figure = false;
    for (Role role = CLASS; role < STAGE_VALUE; role++)
        has_figure |= index_of(table, role) >= 0;
    return has_figure && index_of(table, NAME) >= 0;
}

/* Lines above the titles are a heading. */
static bool open_table(Table *table, const QlFile *file, const char *sheet, GPtrArray *notes, GError **error)
{
    const size_t most_heading_lines = 100;
    *table = (Table){.file = file,
                     .text = ql_table_text(file, sheet, notes, error),
                     .line = 1,
                     .columns = g_array_new(FALSE, FALSE, sizeof(Column))};
    g_array_set_clear_func(table->columns, clear_column);
    if (!table->text)
        return false;
    ql_text_simplify(table->text);
    const char *text = table->at = table->text->str;
    bool has_point = g_regex_match_simple("\\d\\.(\\d\\d?|\\d{4,})(?!\\d)", text, 0, 0);
    while (find_record(table) && table->line < most_heading_lines) {
        char first = table->at[strcspn(table->at, ",;\t\n")];
        table->separator = first == ';' || first == '\t' ? first : ',';
        g_autoptr(GPtrArray) titles = next_record(table);
        g_array_set_size(table->columns, 0);
        for (guint i = 0; i < MIN(titles->len, 256); i++)
            g_array_append_vals(table->columns, (Column[]){column_titled(titles->pdata[i])}, 1);
        if (!lists_parts(table) && !adds_to_parts(table))
            continue;
        table->decimal_mark = has_point ? '.' : table->separator != ',' ? ',' : '\0';
        return true;
    }
    return ql_fail_at(error, file->path, 0,
                      _("no column is titled “type” or “file”, or “name” beside a price, size or rating"));
}

/* An instrument's header may have a line "Type" or "File", but none with both a name and another title. */
static bool is_of_parts(const QlFile *file, const char *sheet)
{
    g_auto(Table) table = {0};
    return open_table(&table, file, sheet, NULL, NULL) && table.columns->len > 1 &&
           (adds_to_parts(&table) || index_of(&table, NAME) >= 0 || index_of(&table, STAGE_VALUE) >= 0);
}

bool ql_is_parts_table(const QlFile *file)
{
    g_return_val_if_fail(file, false);
    g_auto(GStrv) sheets = ql_sheet_names(file);
    bool is_found = !*sheets && is_of_parts(file, "");
    for (GStrv sheet = sheets; !is_found && *sheet; sheet++)
        is_found = is_of_parts(file, *sheet);
    return is_found;
}

/* As a spreadsheet shows it: $1,250.50, 1.250,50 € or CHF 1'250.50. */
static bool read_price(const Table *table, const char *text, double *price, GError **error)
{
    g_auto(GStrv) parts = g_regex_split_simple(
        "^\\D{0,4}?[ ']?([.,]?\\d(?:[\\d.,' ]*\\d)?)[ ']?(?:\\p{Sc}|[A-Z]{3}|kr\\.?|zł)?$", text, 0, 0);
    if (g_strv_length(parts) < 2 || strchr(text, '-'))
        return ql_param_parse(&(QlParam){.unit = ""}, text, price, error);
    const char *digits = parts[1], *point = strrchr(digits, '.'), *comma = strrchr(digits, ','),
               *last = !comma || (point && point > comma) ? point : comma;
    bool could_group = last && strlen(last) == 4 && *digits != '0' && last > digits && !(point && comma),
         groups = could_group &&
                  (strchr(digits, *last) < last || (table->decimal_mark && *last != table->decimal_mark));
    if (could_group && !groups && !table->decimal_mark && *last == ',')
        return ql_fail(error, _("the comma in “%.40s” could mark decimals or thousands"), text);
    g_autoptr(GString) plain = g_string_new(NULL);
    for (const char *at = digits; *at; at++)
        if (g_ascii_isdigit(*at) || (at == last && !groups))
            g_string_append_c(plain, at == last ? '.' : *at);
    *price = g_ascii_strtod(plain->str, NULL);
    return ql_param_check(&(QlParam){.unit = ""}, *price, error);
}

/* "EUR/100" and "per 1k" */
static double pieces_per_price(const char *unit)
{
    char *end = NULL;
    double pieces = g_regex_match_simple("(/|per |pro |je )\\d", unit, G_REGEX_CASELESS, 0)
                        ? (double)g_ascii_strtoull(strpbrk(unit, "0123456789"), &end, 10)
                        : 1;
    return fmax(pieces, 1) *
           (end && (*end == 'k' || g_str_has_prefix(end, ",000") || g_str_has_prefix(end, ".000")) ? 1000 : 1);
}

static bool read_volume(const Column *column, const char *text, double *volume_cm3, GError **error)
{
    bool is_mm3 = g_regex_match_simple("^mm(\\^?3|³)$", column->unit, 0, 0);
    if (!is_mm3 && strcmp(column->key, "volume_cm3") != 0 &&
        !g_regex_match_simple("^(cm(\\^?3|³)|ml|cc)$", column->unit, 0, 0))
        return ql_fail(error, _("the unit of the values is not stated"));
    bool is_read = ql_param_parse(&(QlParam){.unit = ""}, text, volume_cm3, error);
    *volume_cm3 /= is_mm3 ? 1000 : 1;
    return is_read;
}

static bool read_voltage(QlArticle *article, const char *text, GError **error)
{
    g_auto(GStrv) parts = g_regex_split_simple(" ?\\(?(ac|dc|rms|~)\\)?$", text, G_REGEX_CASELESS, 0);
    article->rated_dc = parts[0] && parts[1] && g_ascii_strcasecmp(parts[1], "dc") == 0;
    return ql_param_parse(&(QlParam){.unit = "V"}, parts[0] ? parts[0] : "", &article->rated_v, error);
}

/* "c" stands for c_l and c_n where a type has those. */
static bool set_value(QlLibraryPart *part, const char *key, const char *text, GError **error)
{
    g_autofree char *twin = g_strconcat(key, "_l", NULL);
    QlStage *stage = &part->stage;
    int index = ql_stage_param_index(stage->type, key);
    bool is_both = index < 0;
    index = is_both ? ql_stage_param_index(stage->type, twin) : index;
    if (index < 0 || index >= QL_MAX_PARAMS)
        return ql_fail(error, _("the type “%s” has no such value"), stage->type->key);
    if (!ql_param_parse(&stage->type->params[index], text, &stage->values[index], error))
        return false;
    stage->values[index + is_both] = stage->values[index];
    stage->unstated &= ~(1U << index);
    part->place_is_open &= &stage->type->params[index] != ql_place_param;
    return true;
}

static bool set_cell(const Table *table, const Column *column, const char *cell, QlLibraryPart *part,
                     double *sides_mm, GError **error)
{
    g_autofree char *text =
                        g_strconcat(cell, g_ascii_isdigit(cell[strlen(cell) - 1]) ? column->unit : "", NULL),
                    *remark = g_strconcat("class ", cell, strlen(cell) == 1 ? "2" : "", NULL);
    switch (column->role) {
    case CLASS:
        part->capacitor_class = QL_CLASS_UNSTATED;
        ql_library_part_take_ratings(part, remark);
        return true;
    case PRICE:
        if (!read_price(table, cell, &part->price, error))
            return false;
        part->price /= pieces_per_price(column->unit);
        return true;
    case VOLUME:
        return read_volume(column, cell, &part->volume_cm3, error);
    case LENGTH:
    case WIDTH:
    case HEIGHT:
        return ql_param_parse(&(QlParam){.unit = ""}, cell, &sides_mm[column->role - LENGTH], error);
    case CURRENT:
        return ql_param_parse(&(QlParam){.unit = "A"}, text, &part->stage.article.rated_a, error);
    case VOLTAGE:
        return read_voltage(&part->stage.article, text, error);
    case LEAKAGE:
        return ql_param_parse(&(QlParam){.unit = "A"}, text, &part->leakage_a, error);
    case STAGE_VALUE:
        return !part->stage.type || set_value(part, column->key, text, error);
    default:
        return true;
    }
}

static bool choose_stage(const Table *table, const GPtrArray *cells, QlLibraryPart *part, GError **error)
{
    const char *type = cell_of(table, cells, TYPE), *data = cell_of(table, cells, FILE_NAME),
               *model = cell_of(table, cells, SUBCIRCUIT);
    g_autoptr(GFile) folder = table->file->location ? g_file_get_parent(table->file->location) : NULL;
    g_autoptr(GFile) location = folder && *data ? g_file_resolve_relative_path(folder, data) : NULL;
    if (location) {
        g_autoptr(QlFile) file = ql_file_load(location, error);
        return file && ql_library_part_read(part, file, *model ? model : NULL, error);
    }
    g_autofree char *key = g_strdelimit(g_ascii_strdown(type, -1), " ", '_');
    QlStage *stage = &part->stage;
    if (!(stage->type = ql_stage_type_find(key)) || !ql_stage_type_is_lumped(stage->type))
        return ql_fail(error, _("“%.40s” is no type of lumped stage, and no file is named"), type);
    for (int i = 0; i < stage->type->param_count; i++)
        ql_stage_unstate(stage, i);
    stage->article.number = *cell_of(table, cells, NAME) ? g_intern_string(part->name) : NULL;
    return true;
}

static bool read_row(const Table *table, const GPtrArray *cells, QlLibraryPart *part, GPtrArray *notes,
                     GError **error)
{
    double sides_mm[3] = {NAN, NAN, NAN};
    if (lists_parts(table) && !choose_stage(table, cells, part, error))
        return false;
    for (guint i = 0; i < cells->len; i++) {
        const char *cell = cells->pdata[i];
        if (*cell && i >= table->columns->len)
            return ql_fail(error,
                           _("this row has more values than the table has columns; a decimal comma cannot also "
                             "be the separator"));
        if (!*cell)
            continue;
        const Column *column = column_at(table, i);
        if (column->role == UNUSED || (column->role == STAGE_VALUE && !part->stage.type))
            ql_note(notes, _("%s: the column “%.40s” is not used."), table->file->name, column->key);
        if (!set_cell(table, column, cell, part, sides_mm, error)) {
            g_prefix_error(error, "“%.40s”: ", column->key);
            return false;
        }
    }
    if (isnan(part->volume_cm3))
        part->volume_cm3 = sides_mm[0] * sides_mm[1] * sides_mm[2] / 1000;
    QlStage *stage = &part->stage;
    stage->unlinked = stage->type && !ql_stage_is_balanced(stage);
    return !stage->type ||
           (ql_stage_is_plausible(stage, error) && (!stage->type->check || stage->type->check(stage, error)));
}

/* It names no part, and has no number. Its cells become the units of the columns. */
static bool take_units(Table *table, const GPtrArray *cells)
{
    g_autofree char *all = g_strjoinv(" ", (GStrv)cells->pdata);
    if (g_regex_match_simple("(?<!m|m\\^)\\d", all, 0, 0) ||
        g_regex_match_simple("\\w", cell_of(table, cells, lists_parts(table) ? TYPE : NAME), 0, 0) ||
        *cell_of(table, cells, FILE_NAME))
        return false;
    for (guint i = 0; i < MIN(cells->len, table->columns->len); i++) {
        if (!g_regex_match_simple("[^-\\[\\]() ]", cells->pdata[i], 0, 0))
            continue;
        g_free(column_at(table, i)->unit);
        column_at(table, i)->unit = without_brackets(cells->pdata[i]);
        find_role(column_at(table, i));
    }
    return true;
}

static bool is_total(const Table *table, const GPtrArray *cells)
{
    return !ql_stage_type_find(cell_of(table, cells, TYPE)) && !*cell_of(table, cells, FILE_NAME) &&
           g_regex_match_simple("^((sub|grand )?totals?|sum|summe|gesamt|suma|average|mean)\\b",
                                cells->pdata[0], G_REGEX_CASELESS, 0);
}

static bool add_sheet(QlLibrary *library, const QlFile *file, const char *sheet, GError **error)
{
    g_auto(Table) table = {0};
    if (!open_table(&table, file, sheet, library->notes, error)) {
        ql_text_blame_code_page(file, error);
        return false;
    }
    for (size_t row = 0; find_record(&table) && row <= QL_MAX_LIBRARY_PARTS + 2; row++) {
        size_t line = table.line;
        g_autoptr(GPtrArray) cells = next_record(&table);
        if (row == 0 && take_units(&table, cells))
            continue;
        if (is_total(&table, cells)) {
            ql_note(library->notes, _("%s: line %zu is a total, and is left out."), file->name, line);
            continue;
        }
        const char *name = cell_of(&table, cells, NAME), *data = cell_of(&table, cells, FILE_NAME);
        QlLibraryPart part = ql_library_part_blank(*name   ? name
                                                   : *data ? data
                                                           : cell_of(&table, cells, TYPE),
                                                   file);
        g_autoptr(GError) fault = NULL;
        if (read_row(&table, cells, &part, library->notes, &fault)) {
            ql_library_add(library, part);
            continue;
        }
        library->has_bad_row = true;
        g_ptr_array_add(library->faults, g_strdup_printf("%s:%zu: %s", file->path, line, fault->message));
        g_free(part.name);
        ql_part_unref(part.stage.part);
    }
    return true;
}

bool ql_library_add_table(QlLibrary *library, const QlFile *file, GError **error)
{
    g_return_val_if_fail(library && file, false);
    g_auto(GStrv) sheets = ql_sheet_names(file);
    if (g_strv_length(sheets) < 2 || !ql_is_parts_table(file))
        return add_sheet(library, file, *sheets ? *sheets : "", error);
    for (GStrv sheet = sheets; *sheet; sheet++)
        if (!add_sheet(library, file, *sheet, NULL))
            ql_note(library->notes, _("%s: the sheet “%s” lists no parts."), file->name, *sheet);
    return true;
}
