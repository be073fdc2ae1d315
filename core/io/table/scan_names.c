#include "core/io/table/scan_names.h"

#include "core/io/table/settings.h"
#include "core/io/text.h"

#define LOAD_PATTERN "((?:full|half|no|light|low|high|min|max)) ?(load)|(standby|idle|sleep|charging)"
/* In a header these would mean anything. */
#define BARE_LOAD_PATTERN "(full|half|light|heavy|unloaded|loaded)(?! ?(?:band|range|scan|span|sweep|filter))"

void ql_picks_follow_name(GArray *picks, const char *file_name)
{
    g_return_if_fail(picks && file_name);
    g_autofree char *words = ql_words(file_name);
    for (guint i = 0; i < picks->len; i++) {
        QlPick *pick = &g_array_index(picks, QlPick, i);
        pick->line = pick->line == QL_LINE_UNSTATED ? ql_line_in_words(words) : pick->line;
        if (pick->detector == QL_DETECTOR_UNSTATED && !ql_words_have(words, "sample"))
            pick->detector = ql_detector_in_words(words);
    }
}

/* The groups of each match, with a space between them; a unit is written in capitals. */
static void add_matches(GPtrArray *parts, const char *pattern, const char *text)
{
    g_autofree char *whole = g_strdup_printf("(?<![a-z0-9.])(?|%s)(?![a-z0-9])", pattern);
    g_autoptr(GRegex) regex = g_regex_new(whole, 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(regex, text, 0, &match); g_match_info_matches(match); g_match_info_next(match, NULL)) {
        g_auto(GStrv) groups = g_match_info_fetch_all(match);
        g_autofree char *part = g_strjoinv(" ", groups + 1);
        for (char *letter = part; g_ascii_isdigit(*part) && *letter; letter++)
            *letter = *letter == 'k' ? 'k' : g_ascii_toupper(*letter);
        ql_note(parts, "%s", part);
    }
}

char *ql_state_from_name(const char *file_name, const char *heading)
{
    g_return_val_if_fail(file_name, NULL);
    g_autofree char *name = g_strdelimit(g_ascii_strdown(file_name, -1), "_-", ' ');
    g_autoptr(GPtrArray) parts = ql_notes_new();
    add_matches(parts,
                "(\\d+(?:\\.\\d+)?) ?(v)(?:ac|dc)?|(\\d+(?:\\.\\d+)?)(a|k?w|%)|" LOAD_PATTERN
                "|" BARE_LOAD_PATTERN,
                name);
    /* A header is full of other volts and percents. */
    if (parts->len == 0 && heading)
        add_matches(parts, "(1[012][05]|2[234]0|264|277) ?(v)(?:ac)?|" LOAD_PATTERN, heading);
    if (parts->len == 0)
        return NULL;
    g_ptr_array_add(parts, NULL);
    return g_strjoinv(", ", (GStrv)parts->pdata);
}
