"""The serial schedule generation scheme: each node of a list in turn, as early as it fits.

A profile is a list of segments, so the length of the horizon costs nothing.
"""

cimport cython

from fzn_solver.local.scheduling.population cimport NEVER


@cython.final
cdef class SerialScheme:
    """Backwards, it works on the mirror image of the problem, in which every time is negated."""

    def __init__(self, problem, list words, list uses, bint is_backward):
        cdef int count = len(uses), node
        cdef long total = 0
        edges, rivals = [[] for _ in uses], [[] for _ in uses]
        for before, after, lag in problem.arcs:
            if is_backward:
                before, after = after, before
            edges[after].append((lag, before))
        for node, first, last in sorted(problem.holes, reverse=is_backward):
            rivals[node].append((1 - first, last + 1, 0))
        for nodes, lags in problem.sequences:
            for i, node in enumerate(nodes):
                rivals[node] += [(lags[i][j], lags[j][i], b) for j, b in enumerate(nodes) if j != i]
        sizes = [2] * len(words)
        self.times.resize(count)
        self.leads.resize(count)
        self.firsts.push_back(Firsts(0, 0, 0))
        for node in range(count):
            self.releases.push_back(problem.releases[node])
            for lag, before in edges[node]:
                self.edges.push_back(Edge(lag, before))
            for ahead, behind, other in rivals[node]:
                if is_backward:
                    ahead, behind = behind, ahead
                self.rivals.push_back(Rival(ahead, behind, other))
            for word, offset, duration, demands in uses[node]:
                if is_backward:
                    offset = -offset - duration
                self.uses.push_back(Use(offset, duration, demands, word))
                self.leads[node] = min(self.leads[node], <Value>offset)
                sizes[word] += 2
            self.firsts.push_back(Firsts(self.edges.size(), self.uses.size(), self.rivals.size()))
        for (capacities, guards), size in zip(words, sizes):
            self.profiles.push_back(Profile(capacities, guards, total, 0))
            total += size
        self.segments.resize(total)

    cdef void build(self, int* order, int count) noexcept nogil:
        """Any order will do: a node's predecessors are placed when it needs them."""
        cdef Profile* profile
        cdef int i
        for i in range(<int>self.profiles.size()):
            profile = &self.profiles[i]
            profile.size = 2
            self.segments[profile.first] = Segment(-NEVER, profile.capacities | profile.guards)
            self.segments[profile.first + 1] = Segment(NEVER, 0)
        self.times.assign(self.times.size(), NEVER)
        place(self, 0)
        for i in range(count):
            if self.times[order[i]] == NEVER:
                place(self, order[i])
        for i in range(<int>self.times.size()):
            if self.times[i] == NEVER:
                place(self, i)
        self.steps += 8 * self.times.size() + 2 * self.edges.size() + 20 * self.uses.size()


cdef void place(SerialScheme self, int node) noexcept nogil:
    cdef Firsts* first = &self.firsts[node]
    cdef Value* times = self.times.data()
    cdef Value time = self.releases[node], tried = NEVER
    cdef int i, at = 0
    cdef Edge* edge
    cdef Rival* rival
    cdef Use* use
    for i in range(first.edge, first[1].edge):
        edge = &self.edges[i]
        if times[edge.node] == NEVER:
            place(self, edge.node)
        time = max(time, times[edge.node] + edge.lag)
    if first[1].use == first.use + 1 and first[1].rival == first.rival:
        use = &self.uses[first.use]
        times[node] = time = earliest(self, use, time, &at)
        reserve(self, use, time, at)
        return
    while time != tried:
        tried = time
        for i in range(first.rival, first[1].rival):
            # One that is not placed yet is too late to be in the way.
            rival = &self.rivals[i]
            if time + rival.ahead > times[rival.node]:
                time = max(time, times[rival.node] + rival.behind)
        for i in range(first.use, first[1].use):
            time = earliest(self, &self.uses[i], time, &at)
        self.steps += 2 * (first[1].rival - first.rival)
    times[node] = time
    for i in range(first.use, first[1].use):
        earliest(self, &self.uses[i], time, &at)
        reserve(self, &self.uses[i], time, at)


cdef inline Value earliest(SerialScheme self, Use* use, Value time, int* at) noexcept nogil:
    """The first time from this one at which the use fits, and the segment where it then starts."""
    cdef Profile* profile = &self.profiles[use.profile]
    cdef Segment* segments = &self.segments[profile.first]
    cdef Value start = time + use.offset, duration = use.duration
    cdef Word demands = use.demands, guards = profile.guards
    cdef int first = 0, size = profile.size, half, i, mask
    while size > 1:
        half = size >> 1
        first += half if segments[first + half].start <= start else 0
        size -= half
    i = first
    self.steps += 12 - 2 * i
    while segments[i].start < start + duration:
        # By a mask, as a branch here would often be mispredicted.
        mask = -<int>(((segments[i].free - demands) & guards) != guards)
        i += 1
        start += (segments[i].start - start) & <Value>mask
        first += (i - first) & mask
    self.steps += 2 * i
    at[0] = first
    return start - use.offset


cdef inline void reserve(SerialScheme self, Use* use, Value time, int at) noexcept nogil:
    cdef Profile* profile = &self.profiles[use.profile]
    cdef Segment* segments = &self.segments[profile.first]
    cdef Value start = time + use.offset, end = start + use.duration
    if segments[at].start < start:
        split(self, profile, segments, at, start)
        at += 1
    while segments[at + 1].start < end:
        segments[at].free -= use.demands
        at += 1
    if segments[at + 1].start > end:
        split(self, profile, segments, at, end)
    segments[at].free -= use.demands


cdef inline void split(
    SerialScheme self, Profile* profile, Segment* segments, int at, Value time
) noexcept nogil:
    cdef int i
    for i in range(profile.size, at, -1):
        segments[i] = segments[i - 1]
    segments[at + 1].start = time
    self.steps += (profile.size - at) >> 2
    profile.size += 1
