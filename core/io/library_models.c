/* The parts of a catalogue that are data, and the ratings that their files state. */
#include "core/io/library_parts.h"
#include "core/io/part_file.h"
#include "core/io/subcircuit.h"
#include "core/io/text.h"
#include "core/io/touchstone.h"
#include "core/parallel.h"

#define FIGURE "(\\d+(?:[.,]\\d+)?(?:e[-+]?\\d+)?) ?\\[?([mk]?)"
#define SAYS "\\b[^\\d\\n]{0,12}"
#define KIND_OF_VOLTS "v\\]?[ _(]?(ac|dc|rms|~)?"

QlLibraryPart ql_library_part_blank(const char *name, const QlFile *source)
{
    g_return_val_if_fail(name && source, (QlLibraryPart){0});
    return (QlLibraryPart){.name = g_strdup(name),
                           .source = g_intern_string(source->name),
                           .price = NAN,
                           .volume_cm3 = NAN,
                           .leakage_a = NAN};
}

/* The least figure that the pattern finds, as the safe one; else 0. A third group that reads "dc" sets `is_dc`.
 */
static double least_figure(const GRegex *pattern, const char *remarks, bool *is_dc)
{
    g_autoptr(GMatchInfo) found = NULL;
    double least = 0;
    for (g_regex_match(pattern, remarks, 0, &found); g_match_info_matches(found);
         g_match_info_next(found, NULL)) {
        g_autofree char *digits = g_match_info_fetch(found, 1), *prefix = g_match_info_fetch(found, 2),
                        *kind = g_match_info_fetch(found, 3);
        double value =
            g_ascii_strtod(g_strdelimit(digits, ",", '.'), NULL) * (!prefix || !*prefix               ? 1
                                                                    : g_ascii_tolower(*prefix) == 'm' ? 1e-3
                                                                                                      : 1e3);
        if (value > 0 && value < 1e6 && (least == 0 || value < least)) {
            least = value;
            *is_dc = kind && g_ascii_strcasecmp(kind, "dc") == 0;
        }
    }
    return least;
}

enum {
    CURRENT,
    VOLTAGE,
    AC_VOLTAGE,
    CLASS_X,
    CLASS_Y,
    PATTERNS
};

static void *compile_patterns(void *unused)
{
    static const char *const texts[PATTERNS] = {
        [CURRENT] = "\\b(?:(?:rated|nominal)[ _]?current|i_?r(?:ms|ated)?)" SAYS FIGURE "a(?:rms|dc)?\\b",
        [VOLTAGE] =
            "\\b(?:(?:rated|nominal)[ _]?(?:ac |dc )?voltage|[uv]_?r(?:ated)?)" SAYS FIGURE KIND_OF_VOLTS,
        [AC_VOLTAGE] = "(?<!test voltage: |test voltage )\\b(\\d{3})() ?v ?\\(?ac\\b",
        [CLASS_X] = "(?:class[ :]*|[-_ (]|ft|cs)x[12](?![a-z0-9])",
        [CLASS_Y] = "(?:class[ :]*|[-_ (/]|ft|cs|x1)y[124](?![a-z0-9])"};
    static GRegex *patterns[PATTERNS];
    for (int i = 0; i < PATTERNS; i++)
        patterns[i] = g_regex_new(texts[i], G_REGEX_CASELESS, 0, NULL);
    return patterns;
}

void ql_library_part_take_ratings(QlLibraryPart *part, const char *remarks)
{
    g_return_if_fail(part && remarks);
    static GOnce once = G_ONCE_INIT;
    GRegex *const *patterns = g_once(&once, compile_patterns, NULL);
    QlArticle *article = &part->stage.article;
    if (article->rated_a == 0)
        article->rated_a = least_figure(patterns[CURRENT], remarks, &(bool){false});
    for (int which = VOLTAGE; which <= AC_VOLTAGE && article->rated_v == 0; which++)
        article->rated_v = least_figure(patterns[which], remarks, &article->rated_dc);
    if (!part->capacitor_class)
        part->capacitor_class = g_regex_match(patterns[CLASS_Y], remarks, 0, NULL)   ? QL_CLASS_Y
                                : g_regex_match(patterns[CLASS_X], remarks, 0, NULL) ? QL_CLASS_X
                                                                                     : QL_CLASS_UNSTATED;
}

/* Takes the data. */
static void set_data(QlLibraryPart *part, QlPart *data)
{
    g_autofree char *names = g_strconcat(" ", part->name, " ", part->source, NULL);
    ql_library_part_take_ratings(part, names);
    QlArticle article = part->stage.article;
    part->stage = ql_stage_of_part(data, data->traits.kind != QL_KIND_CAPACITOR ? QL_PLACE_IN_BOTH
                                         : part->capacitor_class == QL_CLASS_Y  ? QL_PLACE_TO_EARTH
                                                                                : QL_PLACE_ACROSS);
    part->stage.article = article;
    part->stage.article.number = g_intern_string(part->name);
    part->place_is_open = data->impedance != NULL;
}

static QlPart *read_measurement(const QlFile *file, GError **error)
{
    bool is_network = ql_touchstone_recognise(file);
    g_autoptr(QlNetwork) network = is_network ? ql_touchstone_read(file, error) : NULL;
    if (is_network && !network)
        return NULL;
    if (!network || network->ports != 4)
        return ql_part_read_impedance(file, QL_FIXTURE_UNSTATED, &(QlTableOptions){0}, error);
    QlPortMap map;
    bool is_clear = ql_port_map_propose(network, &map);
    QlPart *part = ql_part_from_network(file, network, map);
    if ((part->wiring_is_open = !is_clear))
        ql_note(part->notes,
                _("The data of %s leave its wiring open. Check it, and choose the ports if it is wrong."),
                file->name);
    return part;
}

bool ql_library_part_read(QlLibraryPart *part, const QlFile *file, const char *model, GError **error)
{
    g_return_val_if_fail(part && file, false);
    QlPart *data = NULL;
    if (ql_is_spice_model(file)) {
        g_autoptr(QlModels) models = ql_models_open(file, NULL, error);
        const QlDefinition *definition = models ? ql_models_choose(models, model, error) : NULL;
        if ((data = definition ? ql_models_read(models, definition, error) : NULL))
            ql_library_part_take_ratings(part, definition->comments->str);
    } else if ((data = read_measurement(file, error))) {
        size_t size = 0;
        const char *bytes = g_bytes_get_data(file->bytes, &size);
        g_autofree char *head = g_utf8_make_valid(bytes, (gssize)MIN(size, 4096));
        ql_library_part_take_ratings(part, head);
    }
    if (data)
        set_data(part, data);
    return data != NULL;
}

typedef struct {
    const QlModels *models;
    QlPart **parts;
    GError **errors;
} Job;

static void read_model(size_t item, void *scratch, void *data)
{
    const Job *job = data;
    job->parts[item] = ql_models_read(job->models, job->models->unused->pdata[item], &job->errors[item]);
}

/* The comments above the first model speak for the series, as far as the second one has nothing of its own to
 * say. */
static QlLibraryPart ratings_of_series(const QlModels *models)
{
    QlLibraryPart series = {0}, second = {0};
    ql_library_part_take_ratings(&series, ((const QlDefinition *)models->deck->inner->pdata[0])->comments->str);
    if (models->unused->len > 1)
        ql_library_part_take_ratings(&second, ((const QlDefinition *)models->unused->pdata[1])->comments->str);
    series.stage.article.rated_a *= second.stage.article.rated_a == 0;
    series.stage.article.rated_v *= second.stage.article.rated_v == 0;
    series.capacitor_class *= !second.capacitor_class;
    return series;
}

bool ql_library_add_models(QlLibrary *library, const QlFile *file, QlProgress *progress, GError **error)
{
    g_return_val_if_fail(library && file, false);
    g_autoptr(QlModels) models = ql_models_open(file, NULL, error);
    if (!models)
        return false;
    guint count = MIN(models->unused->len, QL_MAX_LIBRARY_PARTS + 1);
    g_autofree QlPart **parts = g_new0(QlPart *, count);
    g_autofree GError **errors = g_new0(GError *, count);
    ql_parallel_run((QlParallelWork){.count = count,
                                     .run = read_model,
                                     .data = &(Job){.models = models, .parts = parts, .errors = errors},
                                     .progress = progress});
    const QlLibraryPart series = ratings_of_series(models);
    for (guint i = 0; i < count; i++) {
        const QlDefinition *definition = models->unused->pdata[i];
        g_autoptr(GError) fault = errors[i];
        if (fault)
            g_ptr_array_add(library->faults, g_strdup_printf("%s: %s", definition->name, fault->message));
        if (!parts[i])
            continue;
        QlLibraryPart part = ql_library_part_blank(definition->name, file);
        QlArticle *article = &part.stage.article;
        ql_library_part_take_ratings(&part, definition->comments->str);
        article->rated_a = article->rated_a > 0 ? article->rated_a : series.stage.article.rated_a;
        article->rated_dc = article->rated_v > 0 ? article->rated_dc : series.stage.article.rated_dc;
        article->rated_v = article->rated_v > 0 ? article->rated_v : series.stage.article.rated_v;
        part.capacitor_class = part.capacitor_class ? part.capacitor_class : series.capacitor_class;
        set_data(&part, parts[i]);
        ql_library_add(library, part);
    }
    return true;
}
