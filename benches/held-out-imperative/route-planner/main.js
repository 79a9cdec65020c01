// chapter=3
// A road map as adjacency lists. Dijkstra's algorithm with a binary heap finds the quickest routes, breadth-first
// search those with the fewest junctions, and Kruskal's algorithm the cheapest roads to keep open in winter.
const maps = 4; // size

const SIDE = 70;
const TRIPS = 12;
const FAR = 1000000000;

function make_random(seed) {
    let state = seed;
    return bound => {
        state = state * 48271 % 2147483647;
        return state % bound;
    };
}

function push(array, x) {
    array[array_length(array)] = x;
}

function filled(n, x) {
    const array = [];
    for (let i = 0; i < n; i = i + 1) {
        array[i] = x;
    }
    return array;
}

// A road is [from, to, minutes]. Towns lie on a grid, with some roads missing and a few motorways.
function make_roads(side, random) {
    const roads = [];
    for (let row = 0; row < side; row = row + 1) {
        for (let column = 0; column < side; column = column + 1) {
            const town = row * side + column;
            if (column + 1 < side) {
                push(roads, [town, town + 1, 5 + random(40)]);
            }
            if (row + 1 < side && (column === 0 || random(10) < 8)) {
                push(roads, [town, town + side, 5 + random(40)]);
            }
        }
    }
    for (let i = 0; i < side; i = i + 1) {
        push(roads, [random(side * side), random(side * side), 100 + random(200)]);
    }
    return roads;
}

// For each town, an array of [neighbour, minutes].
function make_graph(towns, roads) {
    const graph = [];
    for (let i = 0; i < towns; i = i + 1) {
        graph[i] = [];
    }
    for (let i = 0; i < array_length(roads); i = i + 1) {
        const road = roads[i];
        push(graph[road[0]], [road[1], road[2]]);
        push(graph[road[1]], [road[0], road[2]]);
    }
    return graph;
}

// A heap is [entries, size], and an entry [priority, item].
function make_heap() {
    return [[], 0];
}

function swap(array, i, j) {
    const temp = array[i];
    array[i] = array[j];
    array[j] = temp;
}

function heap_insert(heap, priority, item) {
    const entries = heap[0];
    let i = heap[1];
    entries[i] = [priority, item];
    heap[1] = i + 1;
    while (i > 0) {
        const parent = math_floor((i - 1) / 2);
        if (entries[parent][0] <= priority) {
            break;
        }
        swap(entries, i, parent);
        i = parent;
    }
}

function heap_extract(heap) {
    const entries = heap[0];
    const top = entries[0];
    const size = heap[1] - 1;
    heap[1] = size;
    entries[0] = entries[size];
    let i = 0;
    while (2 * i + 1 < size) {
        let child = 2 * i + 1;
        if (child + 1 < size && entries[child + 1][0] < entries[child][0]) {
            child = child + 1;
        }
        if (entries[i][0] <= entries[child][0]) {
            break;
        }
        swap(entries, i, child);
        i = child;
    }
    return top;
}

// Returns the minutes to each town, and the town before it on the route.
function dijkstra(graph, source) {
    const distance = filled(array_length(graph), FAR);
    const previous = filled(array_length(graph), -1);
    const heap = make_heap();
    distance[source] = 0;
    heap_insert(heap, 0, source);
    while (heap[1] > 0) {
        const entry = heap_extract(heap);
        const u = entry[1];
        if (entry[0] > distance[u]) {
            continue;
        }
        for (let i = 0; i < array_length(graph[u]); i = i + 1) {
            const edge = graph[u][i];
            const v = edge[0];
            if (distance[u] + edge[1] < distance[v]) {
                distance[v] = distance[u] + edge[1];
                previous[v] = u;
                heap_insert(heap, distance[v], v);
            }
        }
    }
    return [distance, previous];
}

function route_length(previous, target) {
    let count = 0;
    for (let town = target; previous[town] !== -1; town = previous[town]) {
        count = count + 1;
    }
    return count;
}

function fewest_roads(graph, source, target) {
    const hops = filled(array_length(graph), -1);
    const queue = [source];
    hops[source] = 0;
    for (let front = 0; front < array_length(queue); front = front + 1) {
        const u = queue[front];
        if (u === target) {
            return hops[u];
        }
        const edges = graph[u];
        for (let i = 0; i < array_length(edges); i = i + 1) {
            const v = edges[i][0];
            if (hops[v] === -1) {
                hops[v] = hops[u] + 1;
                push(queue, v);
            }
        }
    }
    return -1;
}

function find(parent, town) {
    if (parent[town] !== town) {
        parent[town] = find(parent, parent[town]);
    }
    return parent[town];
}

function kruskal(towns, roads) {
    const heap = make_heap();
    for (let i = 0; i < array_length(roads); i = i + 1) {
        heap_insert(heap, roads[i][2], i);
    }
    const parent = [];
    for (let i = 0; i < towns; i = i + 1) {
        parent[i] = i;
    }
    let parts = towns;
    let total = 0;
    while (parts > 1) {
        const road = roads[heap_extract(heap)[1]];
        const a = find(parent, road[0]);
        const b = find(parent, road[1]);
        if (a !== b) {
            parent[a] = b;
            parts = parts - 1;
            total = total + road[2];
        }
    }
    return total;
}

function main() {
    const random = make_random(2718);
    const towns = SIDE * SIDE;
    let minutes = 0;
    let detours = 0;
    let winter = 0;
    for (let m = 0; m < maps; m = m + 1) {
        const roads = make_roads(SIDE, random);
        const graph = make_graph(towns, roads);
        for (let trip = 0; trip < TRIPS; trip = trip + 1) {
            const source = random(towns);
            const target = random(towns);
            const routes = dijkstra(graph, source);
            minutes = minutes + routes[0][target];
            detours = detours + route_length(routes[1], target) - fewest_roads(graph, source, target);
        }
        winter = winter + kruskal(towns, roads);
    }
    display(minutes, "minutes:");
    display(detours, "extra junctions:");
    return winter;
}

main();
