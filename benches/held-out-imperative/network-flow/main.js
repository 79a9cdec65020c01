// chapter=3
// Water is pumped through layers of pipes. Dinic's algorithm finds the greatest flow, the minimum cut confirms it,
// and Tarjan's algorithm counts the strongly connected components of the residual network.
const networks = 24; // size

const LAYERS = 14;
const WIDTH = 60;
const NODES = LAYERS * WIDTH + 2;
const SOURCE = NODES - 2;
const SINK = NODES - 1;
const PLENTY = 1000000;

let seed = 31415;
function random(bound) {
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

// Edges are numbered. Edge e goes to target[e], and opposite[e] comes back.
let outgoing = [];
let target = [];
let capacity = [];
let flow = [];
let opposite = [];
let edge_count = 0;

function add_arc(from, to, amount, back) {
    outgoing[from][array_length(outgoing[from])] = edge_count;
    target[edge_count] = to;
    capacity[edge_count] = amount;
    flow[edge_count] = 0;
    opposite[edge_count] = back;
    edge_count = edge_count + 1;
}

function add_pipe(from, to, amount) {
    add_arc(from, to, amount, edge_count + 1);
    add_arc(to, from, 0, edge_count - 1);
}

function build_network() {
    outgoing = [];
    target = [];
    capacity = [];
    flow = [];
    opposite = [];
    edge_count = 0;
    for (let v = 0; v < NODES; v = v + 1) {
        outgoing[v] = [];
    }
    for (let i = 0; i < WIDTH; i = i + 1) {
        add_pipe(SOURCE, i, 60 + random(100));
        add_pipe((LAYERS - 1) * WIDTH + i, SINK, 60 + random(100));
    }
    for (let layer = 0; layer < LAYERS - 1; layer = layer + 1) {
        for (let i = 0; i < WIDTH; i = i + 1) {
            const v = layer * WIDTH + i;
            for (let k = 0; k < 3; k = k + 1) {
                add_pipe(v, (layer + 1) * WIDTH + random(WIDTH), 1 + random(60));
            }
            add_pipe(v, layer * WIDTH + (i + 1) % WIDTH, 1 + random(30));
        }
    }
}

const level = [];
const next_edge = [];

// Numbers the nodes by their distance from the source, and tells whether the sink is reached.
function assign_levels() {
    for (let v = 0; v < NODES; v = v + 1) {
        level[v] = -1;
        next_edge[v] = 0;
    }
    const queue = [SOURCE];
    let front = 0;
    let back = 1;
    level[SOURCE] = 0;
    while (front < back) {
        const u = queue[front];
        front = front + 1;
        for (let i = 0; i < array_length(outgoing[u]); i = i + 1) {
            const e = outgoing[u][i];
            if (level[target[e]] < 0 && flow[e] < capacity[e]) {
                level[target[e]] = level[u] + 1;
                queue[back] = target[e];
                back = back + 1;
            }
        }
    }
    return level[SINK] >= 0;
}

function augment(u, limit) {
    if (u === SINK) {
        return limit;
    }
    const edges = outgoing[u];
    while (next_edge[u] < array_length(edges)) {
        const e = edges[next_edge[u]];
        if (level[target[e]] === level[u] + 1 && flow[e] < capacity[e]) {
            const sent = augment(target[e], math_min(limit, capacity[e] - flow[e]));
            if (sent > 0) {
                flow[e] = flow[e] + sent;
                flow[opposite[e]] = flow[opposite[e]] - sent;
                return sent;
            }
        }
        next_edge[u] = next_edge[u] + 1;
    }
    return 0;
}

let paths = 0;

function max_flow() {
    let total = 0;
    while (assign_levels()) {
        let sent = augment(SOURCE, PLENTY);
        while (sent > 0) {
            total = total + sent;
            paths = paths + 1;
            sent = augment(SOURCE, PLENTY);
        }
    }
    return total;
}

// After the last phase, the nodes with a level are the source's side of the cut.
function cut_capacity() {
    let total = 0;
    for (let e = 0; e < edge_count; e = e + 1) {
        if (level[target[opposite[e]]] >= 0 && level[target[e]] < 0) {
            total = total + capacity[e];
        }
    }
    return total;
}

const order = [];
const low = [];
const on_stack = [];
const stack = [];
let top = 0;
let clock = 0;
let components = 0;

function visit(u) {
    clock = clock + 1;
    order[u] = clock;
    low[u] = clock;
    stack[top] = u;
    top = top + 1;
    on_stack[u] = true;
    for (let i = 0; i < array_length(outgoing[u]); i = i + 1) {
        const e = outgoing[u][i];
        const v = target[e];
        if (flow[e] < capacity[e]) {
            if (order[v] === 0) {
                visit(v);
                low[u] = math_min(low[u], low[v]);
            } else if (on_stack[v]) {
                low[u] = math_min(low[u], order[v]);
            }
        }
    }
    if (low[u] === order[u]) {
        components = components + 1;
        while (on_stack[u]) {
            top = top - 1;
            on_stack[stack[top]] = false;
        }
    }
}

function find_components() {
    for (let v = 0; v < NODES; v = v + 1) {
        order[v] = 0;
        low[v] = 0;
        on_stack[v] = false;
    }
    for (let v = 0; v < NODES; v = v + 1) {
        if (order[v] === 0) {
            visit(v);
        }
    }
}

let pumped = 0;
for (let i = 0; i < networks; i = i + 1) {
    build_network();
    const amount = max_flow();
    if (amount !== cut_capacity()) {
        error(amount, "the cut differs from the flow");
    }
    pumped = pumped + amount;
    find_components();
}

display(paths, "augmenting paths:");
display(components, "components:");
pumped;
