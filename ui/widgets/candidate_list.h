/* Proposed filters as rows: hovering previews one, and a click takes it into the project. */
#pragma once

#include "core/design/proposals.h"
#include "ui/document.h"

#include <gtk/gtk.h>

#define QL_TYPE_CANDIDATE_LIST (ql_candidate_list_get_type())
/* Signal: "previewed", with the index of the row. */
G_DECLARE_FINAL_TYPE(QlCandidateList, ql_candidate_list, QL, CANDIDATE_LIST, GtkBox)

QlCandidateList *ql_candidate_list_new(QlDocument *document);
/* Keeps a reference; NULL empties the list. */
void ql_candidate_list_show(QlCandidateList *self, const QlProposals *proposals);
