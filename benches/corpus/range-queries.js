// chapter=3
// Range queries with a Fenwick tree, a segment tree with lazy additions, and a sparse table.
const N = 1024;
let rng = 99;
function below(n) {
    rng = (rng * 1103 + 12345) % 1048573;
    return rng % n;
}

// There are no bitwise operators, so the lowest set bit of each index is tabulated.
const lowbit = [0];
for (let i = 1; i <= N; i = i + 1) {
    lowbit[i] = i % 2 === 1 ? 1 : 2 * lowbit[i / 2];
}

function count_inversions(n) {
    const tree = [];
    for (let i = 0; i <= N; i = i + 1) { tree[i] = 0; }
    let inversions = 0;
    for (let seen = 0; seen < n; seen = seen + 1) {
        const value = below(N) + 1;
        let not_greater = 0;
        for (let i = value; i > 0; i = i - lowbit[i]) { not_greater = not_greater + tree[i]; }
        inversions = inversions + seen - not_greater;
        for (let i = value; i <= N; i = i + lowbit[i]) { tree[i] = tree[i] + 1; }
    }
    return inversions;
}

const sum = [];
const lazy = [];
for (let i = 0; i < 4 * N; i = i + 1) {
    sum[i] = 0;
    lazy[i] = 0;
}

function apply(node, width, amount) {
    sum[node] = sum[node] + width * amount;
    lazy[node] = lazy[node] + amount;
}

function push(node, lo, mid, hi) {
    if (lazy[node] !== 0) {
        apply(2 * node, mid - lo + 1, lazy[node]);
        apply(2 * node + 1, hi - mid, lazy[node]);
        lazy[node] = 0;
    }
}

function update(node, lo, hi, l, r, amount) {
    if (l <= lo && hi <= r) {
        apply(node, hi - lo + 1, amount);
    } else {
        const mid = math_floor((lo + hi) / 2);
        push(node, lo, mid, hi);
        if (l <= mid) { update(2 * node, lo, mid, l, r, amount); }
        if (r > mid) { update(2 * node + 1, mid + 1, hi, l, r, amount); }
        sum[node] = sum[2 * node] + sum[2 * node + 1];
    }
}

function query(node, lo, hi, l, r) {
    if (r < lo || hi < l) { return 0; }
    if (l <= lo && hi <= r) { return sum[node]; }
    const mid = math_floor((lo + hi) / 2);
    push(node, lo, mid, hi);
    return query(2 * node, lo, mid, l, r) + query(2 * node + 1, mid + 1, hi, l, r);
}

function range_minima(n) {
    const levels = [[]];
    const log = [0, 0];
    for (let i = 0; i < n; i = i + 1) { levels[0][i] = below(100000); }
    for (let i = 2; i <= n; i = i + 1) { log[i] = log[math_floor(i / 2)] + 1; }
    const widths = [1];
    for (let k = 1; k <= log[n]; k = k + 1) {
        const half = widths[k - 1];
        widths[k] = 2 * half;
        levels[k] = [];
        for (let i = 0; i + 2 * half <= n; i = i + 1) {
            levels[k][i] = math_min(levels[k - 1][i], levels[k - 1][i + half]);
        }
    }
    let total = 0;
    for (let q = 0; q < 3 * n; q = q + 1) {
        const l = below(n);
        const r = l + below(n - l);
        const k = log[r - l + 1];
        total = total + math_min(levels[k][l], levels[k][r - widths[k] + 1]);
    }
    return total;
}

let check = count_inversions(37000) + range_minima(5600);
for (let q = 0; q < 6100; q = q + 1) {
    const a = below(N);
    const b = below(N);
    if (q % 3 === 0) {
        check = (check + query(1, 0, N - 1, math_min(a, b), math_max(a, b))) % 1000003;
    } else {
        update(1, 0, N - 1, math_min(a, b), math_max(a, b), below(20));
    }
}
check;
