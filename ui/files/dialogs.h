/* Asking for a file, and saying that something went wrong. */
#pragma once

#include <adwaita.h>
#include <stdbool.h>

typedef struct {
    const char *title;
    const char *name;     /* the name to propose when saving; NULL to open */
    const char *kind;     /* names the filter; NULL for any file */
    const char *suffixes; /* separated by spaces */
    bool several, folder;
} QlFileQuestion;

/* Calls `chosen` with a list of GFile unless the user cancels or `owner` is gone by then. */
void ql_ask_for_files(GtkWidget *owner, QlFileQuestion question,
                      void (*chosen)(GtkWidget *owner, GListModel *files, int tag), int tag);

void ql_show_error(GtkWidget *owner, const char *heading, const GError *error);

typedef struct {
    const char *heading, *body;
    /* With mnemonics. The first answer gives up and may lose nothing; `risky` may lose something, and `safe` is
     * the default. Those two may be NULL. */
    const char *cancel, *risky, *safe;
} QlQuestion;

typedef enum {
    QL_ANSWER_CANCEL,
    QL_ANSWER_RISKY,
    QL_ANSWER_SAFE,
} QlAnswer;

#if ADW_CHECK_VERSION(1, 5, 0)
#define QL_TYPE_QUESTION_DIALOG ADW_TYPE_ALERT_DIALOG
#else
#define QL_TYPE_QUESTION_DIALOG ADW_TYPE_MESSAGE_DIALOG
#endif

/* Calls `answered`, which may be NULL, unless `owner` is gone by then. */
void ql_ask(GtkWidget *owner, QlQuestion question, void (*answered)(GtkWidget *owner, QlAnswer answer));

/* A small modal window over that of `owner`, with a title bar above `content`; it is shown at once. */
GtkWindow *ql_show_sheet(GtkWidget *owner, const char *title, GtkWidget *content);
