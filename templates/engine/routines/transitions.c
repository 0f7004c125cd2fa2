#include "transitions.h"

#include <limits.h>
#include <string.h>

/* steps * jump, or a distance beyond every level */
static long reach(unsigned long steps, long jump)
{
    return jump && steps > (unsigned long)(LONG_MAX / 2 / jump) ? LONG_MAX / 2 : (long)steps * jump;
}

int ew_transitions_find(ew_transitions *transitions, ew_entries *targets, const ew_entries *sources,
                        const ew_problem *problem, unsigned long steps)
{
    const ew_model *model = problem->model;
    const ew_query *query = &problem->query;
    long floor = model->integers ? LONG_MIN : 0, ceiling = query->max_level;
    if (!query->rows && query->moment == EW_NO_MOMENT) { /* only states that can still reach the one asked for */
        floor = EW_MAX(floor, query->level - reach(query->last - steps, problem->rise));
        ceiling = EW_MIN(ceiling, query->level + reach(query->last - steps, problem->fall));
    }

    size_t count = 1;
    long low = LONG_MAX, high = LONG_MIN;
    for (const ew_entry *source = sources->entries; source != sources->entries + sources->count; source++) {
        const ew_rule *rule = ew_rule_for(model, source->layer, source->level);
        for (size_t i = 0; rule && i < rule->moves_count; i++) {
            const ew_poly *weight = problem->weights[rule - model->rules] + i;
            int layer = rule->moves[i].layer;
            long level = layer < model->named ? 0 : source->level + rule->moves[i].jump;
            if (!weight->length || level < floor || level > ceiling)
                continue;
            if (count >= transitions->capacity)
                transitions->transitions = ew_resize(transitions->transitions, transitions->capacity = 2 * count + 16,
                                                     sizeof *transitions->transitions);
            transitions->transitions[count++] = (ew_transition){source, weight, layer, level, 0};
            if (layer >= model->named) {
                low = EW_MIN(low, level);
                high = EW_MAX(high, level);
            }
        }
    }

    /* One slot for each named state, then for each level and layer. */
    size_t named = (size_t)model->named, layers = (size_t)model->layers - named;
    size_t slots = named + (low <= high ? (size_t)(high - low + 1) * layers : 0);
    if (!(transitions->first = ew_buffer_reserve(&transitions->buffer, slots * sizeof *transitions->first)))
        return 0;
    memset(transitions->first, 0, slots * sizeof *transitions->first);
    for (size_t i = 1; i < count; i++) {
        ew_transition *transition = transitions->transitions + i;
        size_t slot = (size_t)transition->layer +
                      (transition->layer < model->named ? 0 : (size_t)(transition->level - low) * layers);
        transition->next = transitions->first[slot];
        transitions->first[slot] = i;
    }
    targets->count = 0;
    for (size_t slot = 0; slot < slots; slot++)
        if (transitions->first[slot]) {
            const ew_transition *transition = transitions->transitions + transitions->first[slot];
            transitions->first[targets->count] = transitions->first[slot];
            ew_entries_append(targets, steps, transition->layer, transition->level);
        }
    return 1;
}

void ew_transitions_clear(ew_transitions *transitions)
{
    ew_release(transitions->transitions);
    ew_buffer_clear(&transitions->buffer);
}
