/* From a location to bytes, and from bytes to clean UTF-8. Every reader goes through here. */
#pragma once

#include "core/model/file.h"

#define QL_MAX_FILE_BYTES ((goffset)1 << 30)

QlFile *ql_file_load(GFile *location, GError **error);

/* Sets the error that names the file, and the cause in plain words. */
void ql_fail_with_cause(GFile *location, const GError *cause, GError **error);

/* The lower-case ending of the file's name, without the dot; "" if it has none. */
char *ql_file_extension(const QlFile *file);

/*
 * UTF-8 with "\n" for every line end and no NUL. Reads UTF-8, -16 and -32 with or without a byte-order mark;
 * anything else is taken as Windows-1252. Workbooks and other binary files are refused by name.
 */
GString *ql_text_decode(const QlFile *file, GError **error);

/* Whether what is taken as Windows-1252 looks like another script. */
bool ql_text_is_in_other_code_page(const QlFile *file);
/* Adds that to an error that is set, if it is so. */
void ql_text_blame_code_page(const QlFile *file, GError **error);

/* Turns typographic minus signs, no-break spaces and full-width digits into what a number parser expects. */
void ql_text_simplify(GString *text);

/* " level dbuv qp ": lower-case words with one space round each, for ql_words_have(). */
char *ql_words(const char *text);
/* `candidates` are separated by '|'; one that ends in '*' matches the start of a word. */
bool ql_words_have(const char *words, const char *candidates);
