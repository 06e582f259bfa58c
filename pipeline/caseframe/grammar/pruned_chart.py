"""CYK over items that know their head word, with sparse cells and beams.

Each edge has two scores. `merit` adds the model's scores at full strength and decides what is
pruned. `weight` tempers them, and is what the forest keeps. After the chart is filled, an outside
pass keeps the readings close to the best one, and the best reading with each plausible link. So the
readings that remain differ in who did what, more than in labels.
"""

import math
from typing import NamedTuple

import numpy as np

from caseframe.core.kernels import helper, kernel
from caseframe.grammar.pruned_tables import (
    KIND,
    LABEL,
    MEMBER,
    NOMINAL,
    PHRASE,
    RIGHTWARD,
    SKIP,
    Tables,
)

_SYMBOL, _START, _END, _HEAD = range(4)
_LEFT, _RIGHT, _GOVERNOR, _UNDER, _EARLIER = range(5)  # the node under the link; the edge before
_MERIT, _WEIGHT = range(2)
_BEST, _EDGE_ABOVE, _NODE_ABOVE = range(3)


class Beam(NamedTuple):
    """What is pruned, in natural logs of merit."""

    tag: float  # a tag this far below the word's best
    span: float  # a phrase whose logit is below minus this
    crossing: float  # a cell that crosses a phrase whose logit is above this
    cell: float  # an item this far below the best of its cell
    items: int  # all but this many of a cell's items from binary rules
    edge: float  # an edge whose best reading is this far below the best of all, unless that is
    link: float  # ... the best reading with some link, and within this;
    attachment: float  # ... or within this, where the link is a prepositional phrase's


class Powers(NamedTuple):
    """How the scores are tempered into weights."""

    rule: float
    tag: float
    span: float
    link: float
    span_limit: float  # a span's weight levels off at plus or minus this
    link_limit: float  # a link's, against the word's best, at minus this


class Inputs(NamedTuple):
    tags: np.ndarray  # [words, tags]
    spans: np.ndarray  # [spans, phrases]
    links: np.ndarray  # [words, 1 + words]
    spared: np.ndarray  # [links, 2] head and dependent, which merit as much as the best link
    whole: np.ndarray  # [spans, 2] start and end, which no phrase may cross
    prepositions: np.ndarray  # [words] bool
    trust: np.ndarray  # [words] the power of each word's link scores
    rule_merit: float  # the power of a rule's probability in merit
    span_merit: float  # that of a phrase's odds
    span_hope: float  # that of its odds in a cell's beam, where they also stand in for its future


@helper
def _span(n: int, start: int, end: int) -> int:
    return start * (2 * n - start - 1) // 2 + end - 1


@helper
def _cell_bounds(inputs: Inputs, beam: Beam) -> tuple:
    """What each cell may hold.

    `room[0, i, j, X]` is the best logit of a phrase X that ends at j and starts at i or before, and
    `room[1]` that of one that also may end later. `state[i, j]` is 0 for a closed cell, 1 for one
    that splits a whole span, and 2 for a free one.
    """
    n, spans, labels = len(inputs.tags), inputs.spans, inputs.spans.shape[1]
    room = np.full((2, n + 1, n + 2, labels), -np.inf, np.float32)
    state = np.full((n + 1, n + 1), 2, np.int8)
    for k in range(len(inputs.whole)):
        _close_crossing(state, inputs.whole[k, 0], inputs.whole[k, 1], 1)
    for i in range(n):
        for j in range(n, i, -1):
            span, top = _span(n, i, j), -np.inf
            for x in range(labels):
                logit = spans[span, x]
                top = max(top, logit)
                room[0, i, j, x] = max(logit, room[0, max(i - 1, 0), j, x])
                room[1, i, j, x] = max(room[0, i, j, x], room[1, i, j + 1, x])
            if top > beam.crossing and state[i, j] and not _parts_a_link(inputs.spared, i, j):
                _close_crossing(state, i, j, 0)
    return room, state


@helper
def _parts_a_link(links: np.ndarray, start: int, end: int) -> bool:
    """Whether a span holds just one end of some link, and so may have to give way to it."""
    parted = False
    for k in range(len(links)):
        parted |= (start <= links[k, 0] < end) != (start <= links[k, 1] < end)
    return parted


@helper
def _close_crossing(state: np.ndarray, start: int, end: int, level: int) -> None:
    for inside in range(start + 1, end):
        for outside in range(start):
            state[outside, inside] = min(state[outside, inside], level)
        for outside in range(end + 1, len(state)):
            state[inside, outside] = min(state[inside, outside], level)


@helper
def _link_scores(inputs: Inputs, powers: Powers) -> tuple:
    """Merit and weight by dependent and 1 + head; and the best merit of a head outside a span.

    `leftward[d, i]` is over the root and the words before i, and `rightward[d, j]` from j on.
    """
    n = len(inputs.links)
    scores = np.empty((n, n + 1, 2))
    leftward, rightward = np.empty((n, n + 1)), np.full((n, n + 1), -np.inf)
    for d in range(n):
        top = -np.inf
        for h in range(n + 1):
            top = max(top, inputs.links[d, h])
        for h in range(n + 1):
            gap = (inputs.links[d, h] - top) * (inputs.trust[d] if h else 1.0)
            scores[d, h, _MERIT] = max(gap, -9.0 + 0.1 * gap)  # some tree must hold every word
            scores[d, h, _WEIGHT] = _levelled(powers.link * gap, powers.link_limit)
    for k in range(len(inputs.spared)):
        scores[inputs.spared[k, 1], 1 + inputs.spared[k, 0], _MERIT] = 3.0
    for d in range(n):
        for i in range(n + 1):
            leftward[d, i] = max(scores[d, i, _MERIT], leftward[d, i - 1] if i else -np.inf)
        for j in range(n - 1, -1, -1):
            rightward[d, j] = max(scores[d, 1 + j, _MERIT], rightward[d, j + 1])
    return scores, leftward, rightward


@helper
def _levelled(score: float, limit: float) -> float:
    return score / math.sqrt(1 + (score / limit) ** 2)


@helper
def _put_node(nodes: np.ndarray, row: int, symbol: int, start: int, end: int, head: int) -> None:
    nodes[row, _SYMBOL], nodes[row, _START] = symbol, start
    nodes[row, _END], nodes[row, _HEAD] = end, head


@helper
def _put_edge(
    edges: np.ndarray, row: int, left: int, right: int, governor: int, under: int, earlier: int
) -> None:
    edges[row, _LEFT], edges[row, _RIGHT] = left, right
    edges[row, _GOVERNOR], edges[row, _UNDER], edges[row, _EARLIER] = governor, under, earlier


@helper
def _kth_best(inner: np.ndarray, found: int, ranking: np.ndarray) -> float:
    """The least promise among the best candidates that fit in `ranking`, less its last place."""
    k = len(ranking) - 1
    if found <= k:
        return -np.inf
    for slot in range(found):
        place = min(slot, k)
        while place and ranking[place - 1] < inner[slot, 1]:
            ranking[place] = ranking[place - 1]
            place -= 1
        ranking[place] = inner[slot, 1]
    return ranking[k - 1]


@helper
def _fill(tables: Tables, inputs: Inputs, beam: Beam, powers: Powers, size: int) -> tuple:
    """Nodes, their merits and latest edges; edges and their scores. No node if `size` is too small.

    Children come before parents. The last node is the root, with no edge if there is no reading.
    """
    n, symbols, unary = len(inputs.tags), tables.symbols, tables.unary_scores
    count = len(symbols)
    first_rule, rules, rule_scores = tables.first_rule, tables.rules, tables.rule_scores
    tags, spans = inputs.tags, inputs.spans  # unpacked once, since each access counts a reference
    phrases = [symbol for symbol in range(count) if symbols[symbol, KIND] == PHRASE]
    room, state = _cell_bounds(inputs, beam)
    link, leftward, rightward = _link_scores(inputs, powers)
    nodes, merits = np.empty((size, 4), np.int32), np.empty(size)
    latest = np.empty(size, np.int32)
    edges, scores = np.empty((4 * size, 5), np.int32), np.empty((4 * size, 2))
    first, last = np.zeros((n + 1, n + 1), np.int32), np.zeros((n + 1, n + 1), np.int32)
    slots = np.full((count, n), -1, np.int32)  # a cell's candidate, by symbol and head
    keys, inner = np.empty((count * n, 3), np.int32), np.empty((count * n, 2))
    ranking = np.empty(beam.items + 1)
    top_node = top_edge = 0

    for width in range(1, n + 1):
        for i in range(n - width + 1):
            j = i + width
            if not state[i, j]:
                continue
            if top_node + count * (beam.items + 8) > size:
                return nodes[:0], merits, latest, edges, scores
            first[i, j], found, best = top_node, 0, -np.inf

            if width == 1:
                for tag in range(tags.shape[1]):
                    best = max(best, tags[i, tag])
                for tag in range(tags.shape[1]):
                    gap = tags[i, tag] - best
                    if gap >= -beam.tag and top_edge < len(edges):
                        _put_node(nodes, top_node, tag, i, j, i)
                        merits[top_node], latest[top_node] = gap, top_edge
                        _put_edge(edges, top_edge, -1, -1, -1, -1, -1)
                        scores[top_edge, _MERIT], scores[top_edge, _WEIGHT] = gap, powers.tag * gap
                        top_node += 1
                        top_edge += 1
                best = max(leftward[i, i], rightward[i, j])

            for k in range(i + 1, j):
                for right in range(first[k, j], last[k, j]):
                    for left in range(first[i, k], last[i, k]):
                        pair = nodes[left, _SYMBOL] * count + nodes[right, _SYMBOL]
                        for rule in range(first_rule[pair], first_rule[pair + 1]):
                            parent, side = rules[rule, 0], rules[rule, 1]
                            kind, hope = symbols[parent, KIND], 0.0
                            if kind != MEMBER:
                                hope = room[int(kind == RIGHTWARD), i, j, symbols[parent, LABEL]]
                            if hope < -beam.span or state[i, j] + symbols[parent, NOMINAL] < 2:
                                continue
                            under = left if side else right
                            h, d = nodes[left + right - under, _HEAD], nodes[under, _HEAD]
                            score = rule_scores[rule]
                            merit = inputs.rule_merit * score + link[d, 1 + h, _MERIT]
                            inside = merit + merits[left] + merits[right]
                            promise = inside + max(leftward[h, i], rightward[h, j])
                            promise += min(hope, 0.0) * inputs.span_hope
                            if promise < best - beam.cell:
                                continue
                            if top_edge == len(edges):
                                return nodes[:0], merits, latest, edges, scores
                            best = max(best, promise)
                            slot = slots[parent, h]
                            if slot < 0:
                                slot = slots[parent, h] = found
                                keys[slot, 0], keys[slot, 1], keys[slot, 2] = parent, h, -1
                                inner[slot, 0] = -np.inf
                                found += 1
                            if inside > inner[slot, 0]:
                                inner[slot, 0], inner[slot, 1] = inside, promise
                            _put_edge(edges, top_edge, left, right, h, under, keys[slot, 2])
                            scores[top_edge, _MERIT] = merit
                            scores[top_edge, _WEIGHT] = (
                                powers.rule * score + link[d, 1 + h, _WEIGHT]
                            )
                            keys[slot, 2] = top_edge
                            top_edge += 1

            floor = max(best - beam.cell, _kth_best(inner, found, ranking))
            for slot in range(found):
                slots[keys[slot, 0], keys[slot, 1]] = -1
                if inner[slot, 1] >= floor and top_node - first[i, j] < beam.items + 4:
                    _put_node(nodes, top_node, keys[slot, 0], i, j, keys[slot, 1])
                    merits[top_node], latest[top_node] = inner[slot, 0], keys[slot, 2]
                    top_node += 1

            span, free = _span(n, i, j), top_node > first[i, j] and state[i, j] == 2
            for phrase in range(len(phrases) if free else 0):
                parent = phrases[phrase]
                logit = spans[span, symbols[parent, LABEL]]
                if logit < -beam.span:
                    continue
                before = top_node
                for child in range(first[i, j], before):
                    score = unary[parent, nodes[child, _SYMBOL]]
                    if score == -np.inf:
                        continue
                    if top_edge == len(edges):
                        return nodes[:0], merits, latest, edges, scores
                    h = nodes[child, _HEAD]
                    promise = merits[child] + inputs.rule_merit * score
                    promise += (
                        max(leftward[h, i], rightward[h, j]) + min(logit, 0.0) * inputs.span_hope
                    )
                    if promise < best - beam.cell:
                        continue
                    node = slots[parent, h]
                    if node < 0:
                        node = slots[parent, h] = top_node
                        _put_node(nodes, node, parent, i, j, h)
                        merits[node], latest[node] = -np.inf, -1
                        top_node += 1
                    merit = inputs.rule_merit * score + inputs.span_merit * logit
                    merits[node] = max(merits[node], merit + merits[child])
                    _put_edge(edges, top_edge, child, -1, -1, -1, latest[node])
                    scores[top_edge, _MERIT] = merit
                    scores[top_edge, _WEIGHT] = powers.rule * score + _levelled(
                        powers.span * logit, powers.span_limit
                    )
                    latest[node] = top_edge
                    top_edge += 1
                for node in range(before, top_node):
                    slots[parent, nodes[node, _HEAD]] = -1
            last[i, j] = top_node

    if top_edge + last[0, n] - first[0, n] > len(edges):
        return nodes[:0], merits, latest, edges, scores
    _put_node(nodes, top_node, count - 1, 0, n, -1)
    merits[top_node], latest[top_node] = -np.inf, -1
    for child in range(first[0, n], last[0, n]):
        score, d = unary[count - 1, nodes[child, _SYMBOL]], nodes[child, _HEAD]
        if score > -np.inf:
            merit = inputs.rule_merit * score + link[d, 0, _MERIT]
            merits[top_node] = max(merits[top_node], merit + merits[child])
            _put_edge(edges, top_edge, child, -1, -1, child, latest[top_node])
            scores[top_edge, _MERIT] = merit
            scores[top_edge, _WEIGHT] = powers.rule * score + link[d, 0, _WEIGHT]
            latest[top_node] = top_edge
            top_edge += 1
    return nodes[: top_node + 1], merits, latest, edges, scores


@helper
def _outside(chart: tuple) -> tuple:
    """The merit of each edge's best reading, as far as the root reaches; and the ways to it.

    `ways` is by node: its best edge, and the edge and the node above it in its best reading.
    """
    nodes, merits, latest, edges, scores = chart
    through, reach = np.full(len(nodes), -np.inf), np.empty(len(edges))
    through[-1] = merits[len(nodes) - 1]
    ways = np.full((len(nodes), 3), -1, np.int32)
    for node in range(len(nodes) - 1, -1, -1):
        edge, top = latest[node] if through[node] > -np.inf else -1, -np.inf
        while edge >= 0:
            left, right = edges[edge, _LEFT], edges[edge, _RIGHT]
            inside = scores[edge, _MERIT]
            inside += (merits[left] if left >= 0 else 0.0) + (merits[right] if right >= 0 else 0.0)
            if inside > top:
                top, ways[node, _BEST] = inside, edge
            reach[edge] = through[node] - merits[node] + inside
            for child in (left, right):
                if child >= 0 and reach[edge] > through[child]:
                    through[child] = reach[edge]
                    ways[child, _EDGE_ABOVE], ways[child, _NODE_ABOVE] = edge, node
            edge = edges[edge, _EARLIER]
    return reach, ways


@helper
def _survivors(tables: Tables, chart: tuple, beam: Beam, n: int) -> tuple:
    """Which edges the forest keeps, which nodes, how many edges, and the merit of each."""
    nodes, merits, latest, edges, _ = chart
    reach, ways = _outside(chart)
    best = merits[len(nodes) - 1]
    kept, live = np.zeros(len(edges), np.bool_), np.zeros(len(nodes), np.bool_)
    champions = np.full((2 * n * (n + 1), 2), -1, np.int32)  # each link's best edge, and its node
    for node in range(len(nodes)):
        edge = latest[node] if ways[node, _BEST] >= 0 else -1
        while edge >= 0:
            under = edges[edge, _UNDER]
            if reach[edge] >= best - beam.edge:
                kept[edge] = live[node] = True
            if under >= 0:
                marked = tables.symbols[nodes[under, _SYMBOL], SKIP] >= 0
                link = 2 * (nodes[under, _HEAD] * (n + 1) + edges[edge, _GOVERNOR] + 1) + marked
                near = reach[edge] >= best - (beam.attachment if marked else beam.link)
                if near and (champions[link, 0] < 0 or reach[edge] > reach[champions[link, 0]]):
                    champions[link, 0], champions[link, 1] = edge, node
            edge = edges[edge, _EARLIER]
    for link in range(len(champions)):
        if champions[link, 0] >= 0:
            kept[champions[link, 0]] = live[champions[link, 1]] = True

    for node in range(len(nodes) - 1):  # up to the root, then down to the words
        if live[node]:
            kept[ways[node, _EDGE_ABOVE]] = live[ways[node, _NODE_ABOVE]] = True
    total = 0
    for node in range(len(nodes) - 1, -1, -1):
        edge = latest[node] if live[node] else -1
        while edge >= 0:
            kept[edge] |= edge == ways[node, _BEST]
            total += kept[edge]
            for side in (_LEFT, _RIGHT):
                if kept[edge] and edges[edge, side] >= 0:
                    live[edges[edge, side]] = True
            edge = edges[edge, _EARLIER]
    return kept, live, total, reach


@helper
def _marker(tables: Tables, inputs: Inputs, nodes: np.ndarray, node: int) -> int:
    """A PP's first preposition; failing that its first word, as in "including the lid"."""
    skip = tables.symbols[nodes[node, _SYMBOL], SKIP]
    start, head = nodes[node, _START] + skip, nodes[node, _HEAD]
    if skip < 0 or start >= head:
        return -1
    for word in range(start, min(head, start + 4)):
        if inputs.prepositions[word]:
            return word
    return start


@kernel
def pruned_forest(tables: Tables, inputs: Inputs, beam: Beam, powers: Powers) -> tuple:
    """The arrays of a `PackedForest`, with no edge if there is no reading.

    The last is its links, [4, links]: head, dependent, marker, and the link's best edge.
    """
    n = len(inputs.tags)
    size = len(tables.symbols) * (beam.items + 8) + 4 * n * n
    chart = _fill(tables, inputs, beam, powers, size)
    while not len(chart[0]):
        size *= 4
        chart = _fill(tables, inputs, beam, powers, size)
    old_nodes, _, latest, old_edges, scores = chart
    kept, live, total, reach = _survivors(tables, chart, beam, n)

    renamed = np.full(len(old_nodes) + 1, -1, np.int32)  # an absent child, -1, reads the last
    nodes, first_edge = np.empty((total + 1, 4), np.int32), np.zeros(total + 2, np.int32)
    edges, weights = np.empty((total, 3), np.int32), np.empty(total)
    links, same_pair = np.empty((4, total), np.int32), np.empty(total, np.int32)
    by_pair, link_merits = np.full((n, n + 1), -1, np.int32), np.empty(total)
    node = row = found = 0
    for old in range(len(old_nodes)):
        if not live[old]:
            continue
        renamed[old] = node
        for column in range(4):
            nodes[node, column] = old_nodes[old, column]
        edge = latest[old]
        while edge >= 0:
            if kept[edge]:
                under, link = old_edges[edge, _UNDER], -1
                if under >= 0:
                    h, d = old_edges[edge, _GOVERNOR], old_nodes[under, _HEAD]
                    marker = _marker(tables, inputs, old_nodes, under)
                    link = by_pair[d, 1 + h]
                    while link >= 0 and links[2, link] != marker:
                        link = same_pair[link]
                    if link < 0:
                        link, found = found, found + 1
                        links[0, link], links[1, link] = h, d
                        links[2, link], link_merits[link] = marker, -np.inf
                        same_pair[link], by_pair[d, 1 + h] = by_pair[d, 1 + h], link
                    if reach[edge] > link_merits[link]:
                        links[3, link], link_merits[link] = row, reach[edge]
                edges[row, _LEFT] = renamed[old_edges[edge, _LEFT]]
                edges[row, _RIGHT] = renamed[old_edges[edge, _RIGHT]]
                edges[row, 2], weights[row] = link, scores[edge, _WEIGHT]
                row += 1
            edge = old_edges[edge, _EARLIER]
        node += 1
        first_edge[node] = row
    return nodes[:node], first_edge[: node + 1], edges, weights, links[:, :found].copy()
