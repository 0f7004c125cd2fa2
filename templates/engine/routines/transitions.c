#include "transitions.h"

#include "weights.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* Where a grid of the targets' levels and layers would have more cells than this for each transition, sorting is
 * quicker. This bears only on speed. */
enum { MOST_CELLS_EACH = 64 };

/* Returns steps * jump, or a distance beyond every level if that is more. */
static long reach(unsigned long steps, long jump)
{
    return jump && steps > (unsigned long)(LONG_MAX / 2 / jump) ? LONG_MAX / 2 : (long)steps * jump;
}

static ew_transition *append(ew_transitions *found, const ew_entry *source, int layer, long level)
{
    if (found->count >= found->capacity) {
        found->capacity = 2 * found->count + 16;
        found->transitions = ew_resize(found->transitions, found->capacity, sizeof *found->transitions);
    }
    ew_transition *transition = found->transitions + found->count++;
    *transition = (ew_transition){.source = source, .own = transition->own, .layer = layer, .level = level};
    return transition;
}

/* The cells of a grid are in the table's order: one for each named state that is a target, and then a line of `width`
 * for each level from `low` to `high`, with a column for each other layer that has a target. */
typedef struct {
    size_t *columns; /* by layer; those of the named states come first */
    size_t named_count, width;
    long low, high;
} grid;

/* Makes the least grid that holds all targets. Returns 0 if there is no memory. */
static int lay_out(grid *cells, ew_transitions *found, int named, int layers)
{
    size_t *columns = ew_buffer_reserve(&found->columns, (size_t)layers * sizeof *columns);
    if (!columns)
        return 0;
    memset(columns, 0, (size_t)layers * sizeof *columns);
    long low = LONG_MAX, high = LONG_MIN;
    for (const ew_transition *one = found->transitions + 1; one < found->transitions + found->count; one++) {
        columns[one->layer] = 1;
        if (one->layer >= named) {
            low = EW_MIN(low, one->level);
            high = EW_MAX(high, one->level);
        }
    }
    size_t used = 0, named_count = 0;
    for (int layer = 0; layer < layers; layer++)
        if (columns[layer]) {
            columns[layer] = used++;
            if (layer < named)
                named_count++;
        }
    *cells = (grid){columns, named_count, used - named_count, low <= high ? low : 0, low <= high ? high : 0};
    return 1;
}

/* Does what `group` does, with a cell for each target. */
static int group_in_grid(ew_transitions *found, ew_entries *targets, const grid *cells, int named, unsigned long steps)
{
    size_t count = cells->named_count + (size_t)(cells->high - cells->low + 1) * cells->width;
    if (!(found->first = ew_buffer_reserve(&found->buffer, count * sizeof *found->first)))
        return 0;
    memset(found->first, 0, count * sizeof *found->first);
    for (size_t i = 1; i < found->count; i++) {
        ew_transition *transition = found->transitions + i;
        size_t cell = cells->columns[transition->layer];
        if (transition->layer >= named)
            cell += (size_t)(transition->level - cells->low) * cells->width;
        transition->next = found->first[cell];
        found->first[cell] = i;
    }
    for (size_t cell = 0; cell < count; cell++)
        if (found->first[cell]) {
            const ew_transition *transition = found->transitions + found->first[cell];
            found->first[targets->count] = found->first[cell];
            ew_entries_append(targets, steps, transition->layer, transition->level);
        }
    return 1;
}

/* The place of a transition's target in the table. Named states stand at a level below all others. */
typedef struct {
    long level;
    int layer;
    size_t transition;
} place;

static int table_order(const void *left, const void *right)
{
    const place *a = left, *b = right;
    if (a->level != b->level)
        return a->level < b->level ? -1 : 1;
    return a->layer - b->layer;
}

/* Does what `group` does, for targets that lie too far apart for a grid. */
static int group_by_sorting(ew_transitions *found, ew_entries *targets, int named, unsigned long steps)
{
    size_t count = found->count - 1;
    if (!(found->first = ew_buffer_reserve(&found->buffer, count * (sizeof *found->first + sizeof(place)))))
        return 0;
    place *places = (place *)(found->first + count);
    for (size_t i = 0; i < count; i++) {
        const ew_transition *transition = found->transitions + i + 1;
        places[i] = (place){transition->layer < named ? LONG_MIN : transition->level, transition->layer, i + 1};
    }
    qsort(places, count, sizeof *places, table_order);
    for (size_t i = 0; i < count; i++) {
        ew_transition *transition = found->transitions + places[i].transition;
        if (!i || table_order(places + i - 1, places + i)) {
            found->first[targets->count] = 0;
            ew_entries_append(targets, steps, transition->layer, transition->level);
        }
        transition->next = found->first[targets->count - 1];
        found->first[targets->count - 1] = places[i].transition;
    }
    return 1;
}

/* Lists the targets, and links the transitions to each. The first `named` of the layers are named states. */
static int group(ew_transitions *found, ew_entries *targets, int named, int layers, unsigned long steps)
{
    grid cells;
    targets->count = 0;
    if (found->count == 1)
        return 1;
    if (!lay_out(&cells, found, named, layers))
        return 0;
    if (((double)cells.high - (double)cells.low) * (double)cells.width > MOST_CELLS_EACH * (double)found->count)
        return group_by_sorting(found, targets, named, steps);
    return group_in_grid(found, targets, &cells, named, steps);
}

/* Gives each level under an open fall an entry, by a transition of weight zero. */
static void open_levels(ew_transitions *found, const ew_model *model, long floor)
{
    long *opened; /* by layer, the number of levels from the floor up that have their entry */
    EW_NEW(opened, (size_t)model->layers);
    for (size_t i = 1, count = found->count; i < count; i++) {
        int is_fall = found->transitions[i].layer >= model->layers, layer = found->transitions[i].layer % model->layers;
        for (; is_fall && floor + opened[layer] <= found->transitions[i].level; opened[layer]++)
            append(found, found->transitions[i].source, layer, floor + opened[layer])->own.length = 0;
    }
    ew_release(opened);
}

/* Appends the transitions by the moves of one source that end between the floor and the ceiling. */
static void append_moves(ew_transitions *found, const ew_entry *source, const ew_problem *problem, long floor,
                         long ceiling)
{
    const ew_model *model = problem->model;
    const ew_rule *rule = ew_rule_for(model, source->layer, source->level);
    for (size_t i = 0; rule && i < rule->moves_count; i++) {
        const ew_move *move = rule->moves + i;
        const ew_poly *weight = problem->weights[rule - model->rules] + i;
        int layer = move->layer;
        long level = move->reach == EW_TO ? move->jump : source->level + move->jump;
        if (move->reach == EW_BELOW) {
            layer += (1 + move->order) * model->layers;
            if (!move->order) /* or else its weights depend on where it begins, which is not above max_level */
                level = EW_MIN(level, ceiling);
        }
        if (!weight->length || level < floor || (level > ceiling && !move->order))
            continue;
        ew_transition *made = append(found, source, layer, level);
        if (ew_move_is_plain(move)) {
            made->weight = weight;
            continue;
        }
        long k = rule->period ? (source->level - rule->level) / rule->period - move->k_origin : 0;
        made->shift = ew_weight_at(&made->own, weight, move, k, model, &problem->scaling);
    }
}

int ew_transitions_find(ew_transitions *found, ew_entries *targets, const ew_entries *sources, const ew_delays *delays,
                        const ew_problem *problem, unsigned long steps)
{
    const ew_model *model = problem->model;
    const ew_query *query = &problem->query;
    long floor = model->integers ? LONG_MIN : 0, ceiling = query->max_level;
    if (!query->rows && query->layer != EW_ALL) { /* only states that can still reach those asked for */
        floor = EW_MAX(floor, query->level - reach(query->last - steps, problem->rise));
        ceiling = EW_MIN(ceiling, query->top + reach(query->last - steps, problem->fall));
    }
    found->count = 1;
    for (size_t i = 0; i < sources->count; i++)
        append_moves(found, sources->entries + i, problem, floor, ceiling);
    for (size_t i = 0; i < delays->count; i++) {
        const ew_delay *chain = delays->chains + i;
        const ew_entries *arrivals = ew_delay_arrivals(chain, steps);
        for (size_t j = 0; j < arrivals->count; j++) {
            const ew_entry *source = arrivals->entries + j;
            if (floor <= source->level && source->level <= ceiling)
                append(found, source, chain->arrival_layer, source->level)->weight = &chain->weight;
        }
    }
    if (problem->falls)
        open_levels(found, model, floor);
    return group(found, targets, model->named, (1 + problem->falls) * model->layers, steps);
}

int ew_transitions_show(ew_transitions *found, ew_entries *targets, const ew_entries *sources,
                        const ew_problem *problem, unsigned long steps)
{
    const ew_model *model = problem->model;
    found->count = 1;
    for (const ew_entry *source = sources->entries; source < sources->entries + sources->count; source++) {
        int layer = ew_shown_layer(model, source->layer);
        if (layer < 0)
            continue;
        const ew_factor *factor = ew_state_factor(problem, source->layer, source->level);
        for (const ew_scaled_term *term = factor->terms; term < factor->terms + factor->count; term++) {
            ew_transition *made = append(found, source, layer, source->level);
            made->weight = &term->number;
            made->shift = term->power;
        }
    }
    return group(found, targets, model->shown_named, model->shown_layers, steps);
}

void ew_transitions_add_up(ew_poly *out, const ew_transitions *found, size_t target)
{
    const ew_transition *all = found->transitions;
    for (const ew_transition *one = all + found->first[target]; one != all; one = all + one->next)
        ew_poly_addmul_shifted(out, &one->source->poly, ew_transition_weight(one), one->shift);
}

void ew_transitions_clear(ew_transitions *found)
{
    for (size_t i = 0; i < found->capacity; i++)
        ew_poly_clear(&found->transitions[i].own);
    ew_release(found->transitions);
    ew_buffer_clear(&found->buffer);
    ew_buffer_clear(&found->columns);
}

void ew_spread_falls(ew_entries *row, const ew_problem *problem)
{
    const int layers = problem->model->layers, count = problem->falls * layers;
    ew_poly *sums; /* at order * layers + layer */
    EW_NEW(sums, (size_t)count);
    for (size_t i = row->count; i--;) {
        ew_entry *entry = row->entries + i;
        if (entry->layer >= layers) {
            ew_poly_add(sums + entry->layer - layers, &entry->poly);
            entry->poly.length = 0;
        } else { /* each level under a fall has this entry, and it comes after that level's falls */
            for (int higher = count - layers + entry->layer; higher >= layers; higher -= layers)
                ew_poly_add(sums + higher - layers, sums + higher);
            ew_poly_add(&entry->poly, sums + entry->layer);
        }
    }
    ew_polys_free(sums, (size_t)count);
}

void ew_start_row(ew_entries *row, const ew_problem *problem)
{
    const ew_model *model = problem->model;
    if (model->start_level <= problem->query.max_level)
        ew_poly_parse(&ew_entries_append(row, 0, model->start_layer, model->start_level)->poly, "1");
}

void ew_finish_step(ew_entries *row, ew_entries *targets, const ew_problem *problem)
{
    ew_entries finished = *targets;
    *targets = *row;
    *row = finished;
    if (problem->falls)
        ew_spread_falls(row, problem);
    ew_entries_drop_zeros(row);
}
