/* The parts of a catalogue that are data. */
#include "core/io/parts/library_parts.h"
#include "core/io/parts/part_file.h"
#include "core/io/spice/subcircuit.h"
#include "core/io/text.h"
#include "core/io/touchstone/touchstone.h"
#include "core/parallel.h"

QlLibraryPart ql_library_part_blank(const char *name, const QlFile *source)
{
    g_return_val_if_fail(name && source, (QlLibraryPart){0});
    return (QlLibraryPart){.name = g_strdup(name),
                           .source = g_intern_string(source->name),
                           .price = NAN,
                           .volume_cm3 = NAN,
                           .leakage_a = NAN};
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
    /* A capacitor that is not made for the mains is rated for DC. */
    part->stage.article.rated_dc |= article.rated_v > 0 && data->traits.kind == QL_KIND_CAPACITOR &&
                                    !part->capacitor_class && !part->is_rated_for_ac;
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

/* The comments above the first model speak for the series, unless another model has ratings of its own. */
static const char *remarks_on_series(const QlModels *models)
{
    const GPtrArray *all = models->deck->inner;
    for (guint i = 1; i < all->len; i++)
        if (all->pdata[i] != models->unused->pdata[0] &&
            ql_remarks_mention_ratings(((const QlDefinition *)all->pdata[i])->comments->str))
            return "";
    return ((const QlDefinition *)all->pdata[0])->comments->str;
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
    const char *series = remarks_on_series(models);
    for (guint i = 0; i < count; i++) {
        const QlDefinition *definition = models->unused->pdata[i];
        g_autoptr(GError) fault = errors[i];
        if (fault)
            g_ptr_array_add(library->faults, g_strdup_printf("%s: %s", definition->name, fault->message));
        if (!parts[i])
            continue;
        QlLibraryPart part = ql_library_part_blank(definition->name, file);
        ql_library_part_take_ratings(&part, definition->comments->str);
        ql_library_part_take_ratings(&part, series);
        set_data(&part, parts[i]);
        ql_library_add(library, part);
    }
    return true;
}
