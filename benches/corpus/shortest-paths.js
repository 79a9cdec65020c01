// chapter=3
// Shortest paths three ways: Floyd-Warshall, Bellman-Ford on an edge list, and Dijkstra on a matrix.
const INF = 1000000000;
const FROM = 0;
const TO = 1;
const COST = 2;

function makeEdges(n) {
    const edges = [];
    let m = 0;
    for (let u = n - 1; u >= 0; u = u - 1) {
        for (let step = 1; step <= 9; step = step + 2) {
            edges[m] = [u, (u + step * step) % n, (u * 37 + step * 101) % 53 + 1];
            m = m + 1;
        }
    }
    return edges;
}

function toMatrix(n, edges) {
    const w = [];
    for (let i = 0; i < n; i = i + 1) {
        w[i] = [];
        for (let j = 0; j < n; j = j + 1) {
            w[i][j] = i === j ? 0 : INF;
        }
    }
    for (let e = 0; e < array_length(edges); e = e + 1) {
        w[edges[e][FROM]][edges[e][TO]] = edges[e][COST];
    }
    return w;
}

function floydWarshall(n) {
    const d = toMatrix(n, makeEdges(n));
    for (let k = 0; k < n; k = k + 1) {
        for (let i = 0; i < n; i = i + 1) {
            for (let j = 0; j < n; j = j + 1) {
                if (d[i][k] + d[k][j] < d[i][j]) {
                    d[i][j] = d[i][k] + d[k][j];
                }
            }
        }
    }
    return d[0][n - 1] + d[n - 1][1];
}

function bellmanFord(n, edges, source) {
    const dist = [];
    for (let v = 0; v < n; v = v + 1) {
        dist[v] = INF;
    }
    dist[source] = 0;
    let changed = true;
    let passes = 0;
    while (changed && passes < n) {
        changed = false;
        for (let i = 0; i < array_length(edges); i = i + 1) {
            const e = edges[i];
            if (dist[e[FROM]] !== INF && dist[e[FROM]] + e[COST] < dist[e[TO]]) {
                dist[e[TO]] = dist[e[FROM]] + e[COST];
                changed = true;
            }
        }
        passes = passes + 1;
    }
    return dist[n - 1] + passes;
}

function dijkstra(w, source) {
    const n = array_length(w);
    const dist = [];
    const done = [];
    for (let v = 0; v < n; v = v + 1) {
        dist[v] = w[source][v];
        done[v] = false;
    }
    let farthest = 0;
    while (true) {
        let u = -1;
        for (let v = 0; v < n; v = v + 1) {
            if (!done[v] && (u < 0 || dist[v] < dist[u])) {
                u = v;
            }
        }
        if (u < 0) {
            break;
        }
        done[u] = true;
        farthest = dist[u];
        for (let v = 0; v < n; v = v + 1) {
            dist[v] = math_min(dist[v], dist[u] + w[u][v]);
        }
    }
    return farthest;
}

let checksum = floydWarshall(64);
const roads = makeEdges(400);
for (let s = 0; s < 9; s = s + 1) {
    checksum = checksum + bellmanFord(400, roads, s % 400);
}
const town = toMatrix(70, makeEdges(70));
for (let s = 0; s < 36; s = s + 1) {
    checksum = checksum + dijkstra(town, s % 70);
}
checksum;
