/* WAV, through libsndfile. */
#include "core/io/waveform/waveform.h"

#include <sndfile.h>
#include <stdio.h>

enum {
    MOST_CHANNELS = 16,
    CHUNK_FRAMES = 4096
};

typedef struct {
    const char *data;
    sf_count_t size, at;
} Memory;

bool ql_is_sound_file(const QlFile *file)
{
    size_t size;
    const char *data = g_bytes_get_data(file->bytes, &size);
    return size >= 12 && (memcmp(data, "RIFF", 4) == 0 || memcmp(data, "RF64", 4) == 0) &&
           memcmp(data + 8, "WAVE", 4) == 0;
}

static sf_count_t memory_size(void *memory)
{
    return ((const Memory *)memory)->size;
}

static sf_count_t memory_tell(void *memory)
{
    return ((const Memory *)memory)->at;
}

static sf_count_t memory_seek(sf_count_t offset, int whence, void *data)
{
    Memory *memory = data;
    sf_count_t target = CLAMP(offset, -memory->size, memory->size) + (whence == SEEK_CUR   ? memory->at
                                                                      : whence == SEEK_END ? memory->size
                                                                                           : 0);
    return memory->at = CLAMP(target, 0, memory->size);
}

static sf_count_t memory_read(void *out, sf_count_t count, void *data)
{
    Memory *memory = data;
    count = CLAMP(count, 0, memory->size - memory->at);
    memcpy(out, memory->data + memory->at, (size_t)count);
    memory->at += count;
    return count;
}

/* The length stands behind "RIFF", or for RF64 in its first chunk. A stream leaves it at the largest number. */
static bool ends_early(const QlFile *file)
{
    const guint64 slack = 64, of_stream = 0x7fff0000;
    size_t size;
    const guint8 *data = g_bytes_get_data(file->bytes, &size);
    bool is_long = data[1] == 'F';
    guint64 promised = 0;
    for (size_t i = is_long ? 8 : 4; size >= 28 && i-- > 0;)
        promised = promised << 8 | data[(is_long ? 20 : 4) + i];
    return promised > size + slack && (is_long || promised < of_stream);
}

static QlWaveform *read_frames(SNDFILE *sound, const SF_INFO *info, const QlFile *file)
{
    QlWaveform *waveform = ql_waveform_new(0);
    g_autofree double *chunk = g_new(double, (size_t)CHUNK_FRAMES * info->channels);
    waveform->rate_hz = info->samplerate;
    waveform->ends_early = ends_early(file);
    for (int i = 0; i < info->channels; i++)
        ql_waveform_add_channel(waveform, "", "V", g_new(double, info->frames));

    for (sf_count_t got;
         (got = sf_readf_double(sound, chunk, MIN(CHUNK_FRAMES, info->frames - (sf_count_t)waveform->count))) >
         0;
         waveform->count += (size_t)got)
        for (sf_count_t i = 0; i < got * info->channels; i++)
            ql_waveform_channel(waveform, i % info->channels)
                ->values[waveform->count + (size_t)(i / info->channels)] = chunk[i];
    ql_note(waveform->notes, _("A sound file has no unit; full scale in %s is read as 1 V, times the scale."),
            file->name);
    return waveform;
}

QlWaveform *ql_sound_file_read(const QlFile *file, GError **error)
{
    Memory memory = {g_bytes_get_data(file->bytes, NULL), (sf_count_t)g_bytes_get_size(file->bytes)};
    SF_VIRTUAL_IO io = {memory_size, memory_seek, memory_read, NULL, memory_tell};
    SF_INFO info = {0};
    SNDFILE *sound = sf_open_virtual(&io, SFM_READ, &info, &memory);
    QlWaveform *waveform = NULL;

    if (!sound)
        (void)ql_fail_at(error, file->path, 0, _("the sound file is damaged (%s)"), sf_strerror(NULL));
    else if (info.frames > MIN(QL_MAX_SAMPLES, 8 * memory.size) || info.channels > MOST_CHANNELS)
        (void)ql_fail_as(error, QL_ERROR_TOO_LARGE, file->path, 0,
                         _("the file has more than the limit of %d samples or %d channels"), QL_MAX_SAMPLES,
                         MOST_CHANNELS);
    else
        waveform = read_frames(sound, &info, file);
    if (sound)
        sf_close(sound);
    return waveform;
}
