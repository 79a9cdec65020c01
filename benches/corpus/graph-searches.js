// chapter=3
// Breadth-first distances, topological order and strongly connected components.
let state = 77;
function pick(n) {
    state = state * 16807 % 2147483647;
    return state % n;
}

function filled(n, value) {
    const a = [];
    for (let i = 0; i < n; i = i + 1) { a[i] = value; }
    return a;
}

function random_graph(n, edges, acyclic) {
    const adj = [];
    for (let v = 0; v < n; v = v + 1) { adj[v] = []; }
    for (let e = 0; e < edges; e = e + 1) {
        const u = pick(n);
        const v = pick(n);
        if (u === v || (acyclic && u > v)) { continue; }
        adj[u][array_length(adj[u])] = v;
    }
    return adj;
}

function eccentricity(adj, source) {
    const dist = filled(array_length(adj), -1);
    const queue = [source];
    let front = 0;
    dist[source] = 0;
    while (front < array_length(queue)) {
        const u = queue[front];
        front = front + 1;
        for (let k = 0; k < array_length(adj[u]); k = k + 1) {
            const v = adj[u][k];
            if (dist[v] === -1) {
                dist[v] = dist[u] + 1;
                queue[array_length(queue)] = v;
            }
        }
    }
    return dist[queue[front - 1]];
}

// Kahn's algorithm, which also finds the longest chain of prerequisites.
function longest_chain(adj) {
    const n = array_length(adj);
    const indegree = filled(n, 0);
    const level = filled(n, 1);
    const ready = [];
    let top = 0;
    let best = 0;
    for (let u = 0; u < n; u = u + 1) {
        const out = adj[u];
        for (let k = 0; k < array_length(out); k = k + 1) { indegree[out[k]] = indegree[out[k]] + 1; }
    }
    for (let u = 0; u < n; u = u + 1) {
        if (indegree[u] === 0) { ready[top] = u; top = top + 1; }
    }
    while (top > 0) {
        top = top - 1;
        const u = ready[top];
        best = math_max(best, level[u]);
        for (let k = array_length(adj[u]) - 1; k >= 0; k = k - 1) {
            const v = adj[u][k];
            level[v] = math_max(level[v], level[u] + 1);
            indegree[v] = indegree[v] - 1;
            if (indegree[v] === 0) { ready[top] = v; top = top + 1; }
        }
    }
    return best;
}

function tarjan(adj) {
    const n = array_length(adj);
    const index = filled(n, 0);
    const low = filled(n, 0);
    const on_stack = filled(n, false);
    const stack = [];
    let height = 0;
    let clock = 0;
    let components = 0;
    function visit(u) {
        clock = clock + 1;
        index[u] = clock;
        low[u] = clock;
        stack[height] = u;
        height = height + 1;
        on_stack[u] = true;
        for (let k = 0; k < array_length(adj[u]); k = k + 1) {
            const v = adj[u][k];
            if (index[v] === 0) {
                visit(v);
                low[u] = math_min(low[u], low[v]);
            } else if (on_stack[v] && index[v] < low[u]) {
                low[u] = index[v];
            }
        }
        if (low[u] === index[u]) {
            components = components + 1;
            while (on_stack[u]) {
                height = height - 1;
                on_stack[stack[height]] = false;
            }
        }
    }
    for (let u = 0; u < n; u = u + 1) {
        if (index[u] === 0) { visit(u); }
    }
    return components;
}

let total = 0;
const web = random_graph(600, 2400, false);
for (let s = 0; s < 41; s = s + 1) { total = total + eccentricity(web, s % 600); }
for (let t = 0; t < 23; t = t + 1) { total = total + longest_chain(random_graph(300, 2000, true)); }
for (let t = 0; t < 22; t = t + 1) { total = total + tarjan(web); }
total;
