#include "checked.h"

typedef struct {
    int size;
    Ints first, next, target, weight;
} Graph;

typedef struct {
    int count;
    Ints keys, nodes;
} Heap;

typedef struct {
    int key, node;
} Entry;

static Graph random_graph(int size, int edges) {
    Graph graph = {size, make_Ints(size, -1), make_Ints(edges, -1), make_Ints(edges, 0), make_Ints(edges, 0)};
    for (int edge = 0; edge < edges; edge++) {
        int from = random_below(size);
        AT(graph.target, edge) = random_below(size);
        AT(graph.weight, edge) = random_below(1000) + 1;
        AT(graph.next, edge) = AT(graph.first, from);
        AT(graph.first, from) = edge;
    }
    return graph;
}

static void push(Heap *heap, int key, int node) {
    int at = heap->count++;
    for (; at > 0 && AT(heap->keys, (at - 1) / 2) > key; at = (at - 1) / 2) {
        AT(heap->keys, at) = AT(heap->keys, (at - 1) / 2);
        AT(heap->nodes, at) = AT(heap->nodes, (at - 1) / 2);
    }
    AT(heap->keys, at) = key;
    AT(heap->nodes, at) = node;
}

static int sink(Heap *heap, int at, int key) {
    int child = 2 * at + 1;
    if (child >= heap->count) return at;
    if (child + 1 < heap->count && AT(heap->keys, child + 1) < AT(heap->keys, child)) child++;
    if (key <= AT(heap->keys, child)) return at;
    AT(heap->keys, at) = AT(heap->keys, child);
    AT(heap->nodes, at) = AT(heap->nodes, child);
    return sink(heap, child, key);
}

static Entry pop(Heap *heap) {
    Entry least = {AT(heap->keys, 0), AT(heap->nodes, 0)};
    heap->count--;
    int key = AT(heap->keys, heap->count), node = AT(heap->nodes, heap->count);
    int at = sink(heap, 0, key);
    AT(heap->keys, at) = key;
    AT(heap->nodes, at) = node;
    return least;
}

static Ints weighted_distances(const Graph *graph, Heap *heap, int source) {
    Ints distance = make_Ints(graph->size, 1000000000);
    AT(distance, source) = 0;
    push(heap, 0, source);
    while (heap->count > 0) {
        Entry reached = pop(heap);
        if (reached.key != AT(distance, reached.node)) continue;
        for (int edge = AT(graph->first, reached.node); edge != -1; edge = AT(graph->next, edge)) {
            int to = AT(graph->target, edge);
            if (reached.key + AT(graph->weight, edge) < AT(distance, to)) {
                AT(distance, to) = reached.key + AT(graph->weight, edge);
                push(heap, AT(distance, to), to);
            }
        }
    }
    return distance;
}

static Ints hop_counts(const Graph *graph, Ints queue, int source) {
    Ints hops = make_Ints(graph->size, -1);
    AT(hops, source) = 0;
    AT(queue, 0) = source;
    for (int head = 0, tail = 1; head < tail; head++) {
        int node = AT(queue, head);
        for (int edge = AT(graph->first, node); edge != -1; edge = AT(graph->next, edge)) {
            int to = AT(graph->target, edge);
            if (AT(hops, to) < 0) {
                AT(hops, to) = AT(hops, node) + 1;
                AT(queue, tail) = to;
                tail++;
            }
        }
    }
    return hops;
}

void minimbt_main(void) {
    int size = minimbt_read_int(), sources = minimbt_read_int(), edges = size * 6, check = 0;
    Graph graph = random_graph(size, edges);
    Heap heap = {0, make_Ints(edges + 1, 0), make_Ints(edges + 1, 0)};
    Ints queue = make_Ints(size, 0);
    for (int source = 0; source < sources; source++) {
        Ints distance = weighted_distances(&graph, &heap, source), hops = hop_counts(&graph, queue, source);
        for (int node = 0; node < size; node++) check = check * 31 + AT(distance, node) + AT(hops, node);
    }
    minimbt_print_int(check);
}
