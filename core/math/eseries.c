#include "core/math/eseries.h"

#include "core/math/si.h"

/* E12 and E6 are every second and every fourth of these. */
static const double e24[] = {1.0, 1.1, 1.2, 1.3, 1.5, 1.6, 1.8, 2.0, 2.2, 2.4, 2.7, 3.0,
                             3.3, 3.6, 3.9, 4.3, 4.7, 5.1, 5.6, 6.2, 6.8, 7.5, 8.2, 9.1};

/* Index 0 is 1.0; the index runs on through the decades. */
static double value_at(int per_decade, int index)
{
    int decade = (int)floor((double)index / per_decade);
    int position = (index - decade * per_decade) * (24 / per_decade);
    return ql_round_to_digits(e24[position] * pow(10, decade), 2);
}

static int nearest_index(int per_decade, double value)
{
    int guess = (int)lround(per_decade * log10(value));
    int best = guess;
    for (int index = guess - 1; index <= guess + 1; index += 2)
        if (fabs(log(value_at(per_decade, index) / value)) < fabs(log(value_at(per_decade, best) / value)))
            best = index;
    return best;
}

double ql_series_snap(QlESeries series, double value)
{
    if (series == QL_SERIES_NONE || value <= 0)
        return ql_round_to_digits(value, 3);
    return value_at((int)series, nearest_index((int)series, value));
}

double ql_series_step(QlESeries series, double value, int direction)
{
    int per_decade = series == QL_SERIES_NONE ? QL_SERIES_E24 : (int)series;
    int index = nearest_index(per_decade, value);
    bool already_beyond = (value_at(per_decade, index) - value) * direction > 1e-9 * value;
    return value_at(per_decade, already_beyond ? index : index + direction);
}
