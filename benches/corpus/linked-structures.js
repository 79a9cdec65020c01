// chapter=3
// Structures of mutable nodes: an AVL tree, a doubly linked circle, and ancestors by binary lifting.
const KEY = 0;
const LEFT = 1;
const RIGHT = 2;
const HEIGHT = 3;

function height(node) { return node === null ? 0 : node[HEIGHT]; }
function refresh(node) { node[HEIGHT] = 1 + math_max(height(node[LEFT]), height(node[RIGHT])); }

// Lifts the child on one side above its parent.
function rotate(node, side) {
    const other = LEFT + RIGHT - side;
    const child = node[side];
    node[side] = child[other];
    child[other] = node;
    refresh(node);
    refresh(child);
    return child;
}

function insert(node, key) {
    if (node === null) { return [key, null, null, 1]; }
    if (key === node[KEY]) { return node; }
    const side = key < node[KEY] ? LEFT : RIGHT;
    const other = LEFT + RIGHT - side;
    node[side] = insert(node[side], key);
    refresh(node);
    if (height(node[side]) - height(node[other]) < 2) { return node; }
    if (height(node[side][other]) > height(node[side][side])) { node[side] = rotate(node[side], other); }
    return rotate(node, side);
}

function floor_key(root, key) {
    let best = 0;
    let node = root;
    while (node !== null) {
        if (node[KEY] > key) {
            node = node[LEFT];
        } else {
            best = node[KEY];
            node = node[RIGHT];
        }
    }
    return best;
}

function josephus(n, step) {
    let current = [1, null, null];
    current[LEFT] = current;
    current[RIGHT] = current;
    for (let i = 2; i <= n; i = i + 1) {
        const node = [i, current, current[RIGHT]];
        current[RIGHT][LEFT] = node;
        current[RIGHT] = node;
        current = node;
    }
    while (current[RIGHT] !== current) {
        for (let k = 0; k < step; k = k + 1) { current = current[RIGHT]; }
        current[LEFT][RIGHT] = current[RIGHT];
        current[RIGHT][LEFT] = current[LEFT];
        current = current[LEFT];
    }
    return current[KEY];
}

function ancestors(n) {
    const LOG = 10;
    const depth = [0];
    const up = [[0, 0, 0, 0, 0, 0, 0, 0, 0, 0]];
    for (let v = 1; v < n; v = v + 1) {
        const parent = math_max(0, v - 1 - v * 7919 % 61);
        depth[v] = depth[parent] + 1;
        up[v] = [parent];
        for (let k = 1; k < LOG; k = k + 1) { up[v][k] = up[up[v][k - 1]][k - 1]; }
    }
    let sum = 0;
    for (let q = 1; q < n; q = q + 1) {
        let a = q;
        let b = q * 613 % n;
        if (depth[a] < depth[b]) {
            a = b;
            b = q;
        }
        for (let k = LOG - 1; k >= 0; k = k - 1) {
            if (depth[up[a][k]] >= depth[b]) { a = up[a][k]; }
        }
        for (let k = LOG - 1; k >= 0 && a !== b; k = k - 1) {
            if (up[a][k] !== up[b][k]) {
                a = up[a][k];
                b = up[b][k];
            }
        }
        sum = sum + (a === b ? a : up[a][0]);
    }
    return sum;
}

let tree = null;
for (let i = 0; i < 4600; i = i + 1) { tree = insert(tree, i * i % 10007); }
let checksum = height(tree);
for (let i = 0; i < 56000; i = i + 1) { checksum = checksum + floor_key(tree, i * 13 % 10007); }
checksum + josephus(28000, 7) + ancestors(3100);
