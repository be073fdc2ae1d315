#include "core/predict/inputs.h"

double *ql_highest_nearby(const double *hz, const double *values, size_t count)
{
    g_return_val_if_fail(hz && values, NULL);
    double *highest = g_new(double, count);
    /* The points that may yet become the highest, by falling value. */
    g_autofree size_t *queue = g_new(size_t, count);
    size_t head = 0, tail = 0, next = 0;
    for (size_t i = 0; i < count; i++) {
        for (; next < count && hz[next] <= hz[i] * QL_MOST_DRIFT; next++) {
            while (tail > head && values[queue[tail - 1]] <= values[next])
                tail--;
            if (!isnan(values[next]))
                queue[tail++] = next;
        }
        while (head < tail && hz[queue[head]] * QL_MOST_DRIFT < hz[i])
            head++;
        highest[i] = head < tail ? values[queue[head]] : NAN;
    }
    return highest;
}

/* Whether a peak of one quantity has its partner in the other beside it, and not under it. */
static bool has_drifted(const QlGrid *grid, double *const volts[2], double *const highest[2])
{
    const double prominence = ql_from_db(10), miss = ql_from_db(3);
    for (int side = 0; side < 2; side++) {
        g_autofree double *negated = g_new(double, grid->count);
        for (size_t i = 0; i < grid->count; i++)
            negated[i] = -volts[side][i];
        g_autofree double *lowest = ql_highest_nearby(grid->hz, negated, grid->count);
        for (size_t i = 0; i < grid->count; i++)
            if (volts[side][i] == highest[side][i] && volts[side][i] > -prominence * lowest[i] &&
                highest[!side][i] > miss * volts[!side][i])
                return true;
    }
    return false;
}

bool ql_compare_peak_with_peak(const QlGrid *grid, double *first, double *second)
{
    g_return_val_if_fail(grid && first && second, false);
    g_autofree double *near_first = ql_highest_nearby(grid->hz, first, grid->count),
                      *near_second = ql_highest_nearby(grid->hz, second, grid->count);
    if (!has_drifted(grid, (double *const[]){first, second}, (double *const[]){near_first, near_second}))
        return false;
    memcpy(first, near_first, grid->count * sizeof *first);
    memcpy(second, near_second, grid->count * sizeof *second);
    return true;
}

static void align_peaks(const QlGrid *grid, double *first, double *second)
{
    double *const volts[] = {first, second};
    g_autofree double *near_first = ql_highest_nearby(grid->hz, first, grid->count),
                      *near_second = ql_highest_nearby(grid->hz, second, grid->count);
    double *const highest[] = {near_first, near_second};
    if (!has_drifted(grid, volts, highest))
        return;
    for (size_t i = 0; i < grid->count; i++) {
        int quieter = second[i] < first[i];
        if (!isnan(first[i] + second[i]))
            volts[quieter][i] = fmin(volts[!quieter][i], highest[quieter][i]);
    }
}

/* Lines that were scanned one after the other. One trace that stands for both cannot drift. */
static bool can_drift(const QlEmissions *emissions, const QlChannel *channel)
{
    return !channel->has_phase && !emissions->capture && channel->missing == QL_LINE_UNSTATED &&
           (channel->traces[0]->len != channel->traces[1]->len ||
            memcmp(channel->traces[0]->pdata, channel->traces[1]->pdata,
                   channel->traces[0]->len * sizeof(void *)) != 0);
}

static QlCacheKey key_of(const char *purpose, const QlEmissions *emissions, const QlGrid *grid)
{
    QlCacheKey key = ql_cache_key(purpose);
    ql_cache_key_add_object(&key, emissions, ql_emissions_unref);
    ql_cache_key_add_object(&key, grid, ql_grid_unref);
    return key;
}

static void pick_points(double *planes, const QlGrid *grid, const double *whole_planes, size_t plane_count)
{
    for (size_t i = 0, from = 0; i < grid->stride; i++) {
        while (grid->whole->hz[from] < grid->hz[i])
            from++;
        for (size_t plane = 0; plane < plane_count; plane++)
            planes[plane * grid->stride + i] = whole_planes[plane * grid->whole->stride + from];
    }
}

const double *ql_sampled_emissions(QlSolver *solver, const QlEmissions *emissions, const QlGrid *grid,
                                   bool aligned)
{
    g_return_val_if_fail(solver && emissions && grid, NULL);
    g_auto(QlCacheKey) key = key_of(aligned ? "aligned emissions" : "emissions", emissions, grid);
    double *planes = ql_cache_find(solver->cache, &key);
    if (planes)
        return planes;

    planes = ql_planes_new(grid, 2 * (size_t)emissions->channel_count);
    /* Peaks are aligned by their neighbours, which only the whole grid has. */
    if (grid->whole) {
        pick_points(planes, grid, ql_sampled_emissions(solver, emissions, grid->whole, aligned),
                    4 * (size_t)emissions->channel_count);
        return ql_cache_keep(solver->cache, &key, planes, g_free);
    }
    for (size_t index = 0; index < (size_t)emissions->channel_count; index++) {
        const QlChannel *channel = &emissions->channels[index];
        for (size_t i = 0; i < grid->stride; i++) {
            QlComplex volts[2];
            ql_channel_sample(channel, grid->hz[i], grid->over_steps, volts);
            ql_planes_set(planes, grid, 2 * index, i, volts[0]);
            ql_planes_set(planes, grid, 2 * index + 1, i, volts[1]);
        }
        if (aligned && can_drift(emissions, channel))
            align_peaks(grid, planes + 4 * index * grid->stride, planes + (4 * index + 2) * grid->stride);
    }
    return ql_cache_keep(solver->cache, &key, planes, g_free);
}

const bool *ql_sampled_floor(QlSolver *solver, const QlEmissions *emissions, const QlGrid *grid)
{
    g_return_val_if_fail(solver && emissions && grid, NULL);
    if (!ql_emissions_have_floor(emissions))
        return NULL;
    g_auto(QlCacheKey) key = key_of("floor", emissions, grid);
    bool *at_floor = ql_cache_find(solver->cache, &key);
    if (at_floor)
        return at_floor;

    const double *planes = ql_sampled_emissions(solver, emissions, grid, false);
    at_floor = g_new(bool, grid->count *(size_t)emissions->channel_count);
    for (size_t index = 0; index < (size_t)emissions->channel_count; index++)
        for (size_t i = 0; i < grid->count; i++)
            at_floor[index * grid->count + i] =
                ql_dbuv(sqrt(fmax(ql_norm(ql_planes_get(planes, grid, 2 * index, i)),
                                  ql_norm(ql_planes_get(planes, grid, 2 * index + 1, i))))) <
                ql_emissions_floor_dbuv(emissions, &emissions->channels[index], grid->hz[i]);
    return ql_cache_keep(solver->cache, &key, at_floor, g_free);
}
