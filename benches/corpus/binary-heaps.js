// chapter=3
// Heapsort, a running median from two heaps, and A* over a weighted map.
let x = 12345;
function next_random() {
    x = x * 75 % 65537;
    return x;
}

function sift_down(a, start, end) {
    let root = start;
    while (2 * root + 1 < end) {
        let child = 2 * root + 1;
        if (child + 1 < end && a[child] < a[child + 1]) { child = child + 1; }
        if (a[root] >= a[child]) { break; }
        const t = a[root];
        a[root] = a[child];
        a[child] = t;
        root = child;
    }
}

function heapsort(n) {
    const a = [];
    for (let i = 0; i < n; i = i + 1) { a[i] = next_random(); }
    for (let i = math_floor(n / 2) - 1; i >= 0; i = i - 1) { sift_down(a, i, n); }
    for (let end = n - 1; end > 0; end = end - 1) {
        const largest = a[0];
        a[0] = a[end];
        a[end] = largest;
        sift_down(a, 0, end);
    }
    return a[math_floor(n / 3)];
}

// A min-heap counts from 1, and keeps its size in element 0.
function insert(h, key) {
    h[0] = h[0] + 1;
    let i = h[0];
    h[i] = key;
    while (i > 1 && h[math_floor(i / 2)] > key) {
        h[i] = h[math_floor(i / 2)];
        i = math_floor(i / 2);
    }
    h[i] = key;
}

function extract(h) {
    const least = h[1];
    const moved = h[h[0]];
    const n = h[0] - 1;
    h[0] = n;
    let i = 1;
    let placed = false;
    while (!placed && i * 2 <= n) {
        const c = i * 2 < n && h[i * 2 + 1] < h[i * 2] ? i * 2 + 1 : i * 2;
        if (h[c] < moved) {
            h[i] = h[c];
            i = c;
        } else {
            placed = true;
        }
    }
    h[i] = moved;
    return least;
}

function medians(n) {
    const lower = [0];
    const upper = [0];
    let sum = 0;
    for (let i = 0; i < n; i = i + 1) {
        const v = next_random() % 5000;
        if (lower[0] === 0 || v <= -lower[1]) { insert(lower, -v); } else { insert(upper, v); }
        if (lower[0] > upper[0] + 1) {
            insert(upper, -extract(lower));
        } else if (upper[0] > lower[0]) {
            insert(lower, -extract(upper));
        }
        sum = sum - lower[1];
    }
    return sum;
}

const DX = [1, 0, -1, 0];
const DY = [0, 1, 0, -1];

function a_star(w) {
    const cells = w * w;
    const toll = [];
    const best = [];
    for (let i = 0; i < cells; i = i + 1) {
        toll[i] = 1 + next_random() % 9;
        best[i] = 999999;
    }
    const frontier = [0];
    best[0] = 0;
    insert(frontier, 0);
    while (frontier[0] > 0) {
        const cell = extract(frontier) % cells;
        if (cell === cells - 1) { break; }
        for (let d = 0; d < 4; d = d + 1) {
            const nx = cell % w + DX[d];
            const ny = math_floor(cell / w) + DY[d];
            if (nx < 0 || ny < 0 || nx >= w || ny >= w) { continue; }
            const g = best[cell] + toll[ny * w + nx];
            if (g < best[ny * w + nx]) {
                best[ny * w + nx] = g;
                insert(frontier, (g + 2 * w - nx - ny) * cells + ny * w + nx);
            }
        }
    }
    return best[cells - 1];
}

heapsort(10000) + medians(14000) + a_star(100);
