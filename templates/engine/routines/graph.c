#include "graph.h"

#include "transitions.h"

/* Returns the state's place in the list, to which it is added if it is new. */
static size_t state_number(ew_entries *states, int layer, long level)
{
    size_t i = 0;
    while (i < states->count && (states->entries[i].layer != layer || states->entries[i].level != level))
        i++;
    if (i == states->count)
        ew_entries_append(states, 0, layer, level);
    return i;
}

int ew_graph_init(ew_graph *graph, const ew_problem *problem)
{
    ew_entries source = {0}, targets = {0};
    ew_transitions transitions = {0};
    int found = 1;
    if (problem->model->start_level <= problem->query.max_level)
        state_number(&graph->states, problem->model->start_layer, problem->model->start_level);
    for (size_t from = 0; from < graph->states.count; from++) {
        const ew_entry *state = graph->states.entries + from;
        source.count = 0;
        ew_poly_parse(&ew_entries_append(&source, 0, state->layer, state->level)->poly, "1");
        if (!(found = ew_transitions_find(&transitions, &targets, &source, &(ew_delays){0}, problem, 0)))
            break;
        for (size_t i = 0; i < targets.count; i++)
            ew_transitions_add_up(&targets.entries[i].poly, &transitions, i);
        if (problem->falls)
            ew_spread_falls(&targets, problem);
        ew_entries_drop_zeros(&targets);
        graph->links = ew_resize(graph->links, graph->count + targets.count, sizeof *graph->links);
        for (size_t i = 0; i < targets.count; i++) {
            ew_link *link = graph->links + graph->count++;
            *link =
                (ew_link){from, state_number(&graph->states, targets.entries[i].layer, targets.entries[i].level), {0}};
            ew_poly_swap(&link->weight, &targets.entries[i].poly);
        }
    }
    ew_entries_clear(&source);
    ew_entries_clear(&targets);
    ew_transitions_clear(&transitions);
    return found;
}

void ew_graph_clear(ew_graph *graph)
{
    for (size_t i = 0; i < graph->count; i++)
        ew_poly_clear(&graph->links[i].weight);
    ew_release(graph->links);
    ew_entries_clear(&graph->states);
}

void ew_graph_unit_vector(ew_poly *vector, const ew_graph *graph, size_t state)
{
    for (size_t i = 0; i < graph->states.count; i++)
        ew_poly_parse(vector + i, i == state ? "1" : "");
}

void ew_graph_step(ew_poly *vector, const ew_graph *graph)
{
    ew_poly *before = vector + graph->states.count;
    for (size_t i = 0; i < graph->states.count; i++) {
        ew_poly held = before[i];
        before[i] = vector[i];
        vector[i] = held;
        vector[i].length = 0;
    }
    for (const ew_link *link = graph->links; link < graph->links + graph->count; link++)
        if (before[link->from].length)
            ew_poly_addmul(vector + link->to, before + link->from, &link->weight);
}
