/* Entries that come from outside the engine, with their numbers already spelled out. */
#include "digits.h"
#include "notation.h"

#include <string.h>

/* Counts the numerals, and notes where each begins if there is a list to fill. */
static size_t split(const char **list, const char *text)
{
    size_t count = 0;
    for (; *text; count++) {
        if (list)
            list[count] = text;
        text += strcspn(text, " ");
        if (*text == ' ')
            text++;
    }
    return count;
}

static ew_entry counted(const ew_spelled_entry *entry)
{
    return (ew_entry){.steps = entry->steps,
                      .layer = entry->layer,
                      .level = entry->level,
                      .exponents = entry->exponents,
                      .numerals_count = split(NULL, entry->numerals)};
}

size_t ew_spelled_bound(const ew_spelled_entry *entry, const ew_layout *layout)
{
    ew_entry shown = counted(entry);
    size_t trim = ew_shown_length(&shown, layout) * (ew_term_trim_bound(layout) + 1) + ew_entry_trim_bound(layout);
    return strlen(entry->numerals) + trim + EW_DIGITS_SLACK;
}

size_t ew_spelled_write(char *out, size_t *written, const ew_spelled_entry *entry, const ew_layout *layout)
{
    ew_entry shown = counted(entry);
    size_t count = ew_shown_length(&shown, layout);
    if (!count)
        return 0;
    ew_scribe scribe = {.layout = layout}; /* the rest of it serves binary numbers */
    split(EW_NEW(shown.numerals, shown.numerals_count), entry->numerals);
    char *end = ew_put_entry(out, &scribe, &shown, 0, count, *written);
    ew_release(shown.numerals);
    *written += count;
    return (size_t)(end - out);
}
