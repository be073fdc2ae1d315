#include "core/project/capture_scan.h"

#include "core/io/table/settings.h"
#include "core/io/text.h"
#include "core/receiver/receiver.h"

/* The top of CISPR 25, which is the highest of the limits. */
#define HIGHEST_PROJECT_HZ 108e6

QlScan *ql_scan_from_waveform(const QlWaveform *waveform, const QlScanRecipe *recipe, QlProgress *progress,
                              GError **error)
{
    g_autoptr(QlScan) scan = ql_scan_new(recipe);
    if (!(scan->capture = ql_capture_from_waveform(waveform, &recipe->capture, recipe->file->name, error)))
        return NULL;
    g_autoptr(QlGrid) grid = ql_receiver_grid(scan->capture, NULL, HIGHEST_PROJECT_HZ);
    if (!ql_receive(scan->capture, grid, NULL, scan, progress, error))
        return NULL;
    for (guint i = 0; scan->capture->channels == 1 && i < scan->traces->len; i++)
        ((QlTrace *)scan->traces->pdata[i])->line = recipe->single_line;
    for (guint i = 0; scan->capture->channels == 1 && i < waveform->channels->len; i++) {
        const char *name = ql_waveform_channel(waveform, i)->name;
        g_autofree char *words = ql_words(name);
        if ((int)i + 1 != recipe->capture.channels[0] && ql_line_in_words(words) <= QL_LINE_N)
            ql_note(scan->doubts, _("%s also holds “%s”, which is not used."), recipe->file->name, name);
    }
    return g_steal_pointer(&scan);
}
