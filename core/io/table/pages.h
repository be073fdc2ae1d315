/* Tables that a comment, a repeated header or a page's footer has cut in two. */
#pragma once

#include "core/io/table/table.h"

/* Joins the QlBlock that go on from one another. One that starts anew without titles gets those before it. */
void ql_table_join_pages(GPtrArray *blocks);
