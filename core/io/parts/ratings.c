/* Ratings, as makers write them into the comments of their files. */
#include "core/io/parts/library_parts.h"

#define NUMBER "(?<![\\d.,])(?<number>\\d+(?:[.,]\\d+)*(?:e[-+]?\\d+)?|\\.\\d+)"
#define KIND "\\]?[ _]?\\(?(?<kind>ac|dc|rms|~)?"
#define CURRENT "\\b(?:(?:rated|nominal|max\\.?)[ _]?(?:dc )?current|i_?r(?:ms|ated)?|i_?dc)\\b"
#define VOLTAGE "\\b(?:(?:rated|nominal)[ _]?(?:ac |dc )?voltage|[uv]_?r(?:ated)?)\\b"
/* The unit stands behind the number, or in brackets before it. */
#define FIGURE(name, unit)                                                                       \
    "(?J)" name "(?:[^\\d\\n]{0,12}?[[(](?<prefix>[mk]?)" unit KIND "[])][^\\d\\n]{1,6}?" NUMBER \
    "|[^\\n]{0,24}?" NUMBER " ?\\[?(?<prefix>[mk]?)" unit KIND "(?![a-z]))"

enum {
    AMPERES,
    VOLTS,
    BARE_VOLTS,
    CLASS_X,
    CLASS_Y,
    CLASS_BOTH,
    ANY,
    PATTERNS
};

static void *compile_patterns(void *unused)
{
    static const char *const texts[PATTERNS] = {
        [AMPERES] = FIGURE(CURRENT, "a"),
        [VOLTS] = FIGURE(VOLTAGE, "v"),
        [BARE_VOLTS] =
            "^(?!.*\\b(?:test|bias|hipot|withstand))(?:.*?(?=\\d+ ?v "
            "?\\(?[ad]c\\b)|.*\\b(?:x[5-8][rst]|c0g|np0|y5v)\\b.*?)" NUMBER " ?(?<prefix>k?)v" KIND "(?![a-z])",
        [CLASS_X] = "(?:[-_ (:]|ft|cs)x[12](?![a-z0-9])",
        [CLASS_Y] = "^(?!.*\\b(?:not|see|nicht)\\b).*(?:[-_ (:]|ft|cs)y[124](?![a-z0-9])",
        [CLASS_BOTH] = "x[12] ?[/,&]? ?y[12]\\b|y[12] ?[/,&]? ?x[12]\\b",
        [ANY] =
            "rated|current|volt|class|\\d ?\\[?[mk]?[av](?:ac|dc|rms)?\\b|\\b[xy][12]\\b|\\bx[5-8][rst]\\b"};
    static GRegex *patterns[PATTERNS];
    for (int i = 0; i < PATTERNS; i++)
        patterns[i] = g_regex_new(texts[i], G_REGEX_CASELESS | G_REGEX_MULTILINE, 0, NULL);
    return patterns;
}

static const GRegex *pattern(int which)
{
    static GOnce once = G_ONCE_INIT;
    return ((GRegex **)g_once(&once, compile_patterns, NULL))[which];
}

/* No rating is stated to a thousandth, so a comma before three digits groups them. */
static double number_of(char *digits)
{
    g_autoptr(GString) plain = g_string_new(digits);
    if (g_regex_match_simple("^[1-9]\\d{0,2}(,\\d{3})+(\\.|$)", digits, 0, 0))
        g_string_replace(plain, ",", "", 0);
    return g_ascii_strtod(g_strdelimit(plain->str, ",", '.'), NULL);
}

typedef struct {
    double value; /* 0 if none is stated */
    bool is_ac, is_dc;
} Figure;

/* The least one, as the safe one. */
static Figure find_figure(int which, const char *remarks)
{
    g_autoptr(GMatchInfo) found = NULL;
    Figure least = {0};
    for (g_regex_match(pattern(which), remarks, 0, &found); g_match_info_matches(found);
         g_match_info_next(found, NULL)) {
        g_autofree char *digits = g_match_info_fetch_named(found, "number"),
                        *prefix = g_match_info_fetch_named(found, "prefix"),
                        *whole = g_match_info_fetch(found, 0);
        double value = number_of(digits) * (!prefix || !*prefix               ? 1
                                            : g_ascii_tolower(*prefix) == 'm' ? 1e-3
                                                                              : 1e3);
        if (value > 0 && value < 1e6 && (least.value == 0 || value < least.value))
            least = (Figure){.value = value,
                             .is_ac =
                                 g_regex_match_simple("(?<![a-uw-z])(ac|rms)\\b|~", whole, G_REGEX_CASELESS, 0),
                             .is_dc = g_regex_match_simple("(?<![a-uw-z])dc\\b", whole, G_REGEX_CASELESS, 0)};
    }
    return least;
}

void ql_library_part_take_ratings(QlLibraryPart *part, const char *remarks)
{
    g_return_if_fail(part && remarks);
    QlArticle *article = &part->stage.article;
    if (article->rated_a == 0)
        article->rated_a = find_figure(AMPERES, remarks).value;
    for (int which = VOLTS; which <= BARE_VOLTS && article->rated_v == 0; which++) {
        Figure figure = find_figure(which, remarks);
        article->rated_v = figure.value;
        article->rated_dc = figure.is_dc;
        part->is_rated_for_ac = figure.is_ac;
    }
    if (!part->capacitor_class)
        part->capacitor_class = g_regex_match(pattern(CLASS_BOTH), remarks, 0, NULL) ? QL_CLASS_Y
                                : g_regex_match(pattern(CLASS_X), remarks, 0, NULL)  ? QL_CLASS_X
                                : g_regex_match(pattern(CLASS_Y), remarks, 0, NULL)  ? QL_CLASS_Y
                                                                                     : QL_CLASS_UNSTATED;
}

bool ql_remarks_mention_ratings(const char *remarks)
{
    g_return_val_if_fail(remarks, false);
    return g_regex_match(pattern(ANY), remarks, 0, NULL);
}
