# A graph whose arcs are chosen by literals, with the arcs at each node.

from fzn_solver.engine.base cimport Literal, vector

cdef enum:
    OUTWARD = 0
    INWARD = 1

# An arc as one of its ends sees it.
cdef struct Link:
    int node  # the other end
    int edge  # the two arcs of an undirected edge share it
    Literal literal

cdef struct Graph:
    vector[int] starts  # by `2 * node + direction`
    vector[Link] links


cdef inline int load_graph(Graph* graph, int node_count, list edges, bint is_directed) except -1:
    """An edge is a tail, a head and a literal."""
    cdef int edge, tail, head
    cdef Literal literal
    cdef Link link
    lists = [[] for _ in range(2 * node_count)]
    for edge, (tail, head, literal) in enumerate(edges):
        lists[2 * tail + OUTWARD].append((head, edge, literal))
        lists[2 * head + INWARD].append((tail, edge, literal))
        if not is_directed:
            lists[2 * head + OUTWARD].append((tail, edge, literal))
            lists[2 * tail + INWARD].append((head, edge, literal))
    for links in lists:
        graph.starts.push_back(graph.links.size())
        for link.node, link.edge, link.literal in links:
            graph.links.push_back(link)
    graph.starts.push_back(graph.links.size())
    return 0


cdef inline int first_link(Graph* graph, int node, int direction) noexcept nogil:
    return graph.starts[2 * node + direction]


cdef inline int end_link(Graph* graph, int node, int direction) noexcept nogil:
    return graph.starts[2 * node + direction + 1]
