// chapter=3
// Union-find for Kruskal's algorithm and for percolation, and Prim's algorithm on points in the plane.
let seed = 4242;
function rand() {
  seed = (seed * 1664525 + 1013904223) % 4294967296;
  return seed / 4294967296;
}
function rand_int(n) { return math_floor(rand() * n); }

let parent = [];
let size = [];
let sets = 0;

function reset(n) {
  parent = [];
  size = [];
  sets = n;
  for (let i = 0; i < n; i = i + 1) {
    parent[i] = i;
    size[i] = 1;
  }
}

function find(x) {
  while (parent[x] !== x) {
    parent[x] = parent[parent[x]];
    x = parent[x];
  }
  return x;
}

function union(a, b) {
  const ra = find(a);
  const rb = find(b);
  if (ra === rb) { return false; }
  if (size[ra] < size[rb]) {
    parent[ra] = rb;
    size[rb] = size[rb] + size[ra];
  } else {
    parent[rb] = ra;
    size[ra] = size[ra] + size[rb];
  }
  sets = sets - 1;
  return true;
}

// An edge is [weight, one end, the other end]. Shell sort puts the lightest first.
function kruskal(n) {
  const edges = [];
  const m = 5 * n;
  for (let i = 0; i < m; i = i + 1) { edges[i] = [rand_int(1000), i % n, rand_int(n)]; }
  for (let gap = math_floor(m / 3); gap >= 1; gap = gap === 2 ? 1 : math_floor(gap / 2.2)) {
    for (let i = gap; i < m; i = i + 1) {
      const edge = edges[i];
      let j = i;
      while (j >= gap && edges[j - gap][0] > edge[0]) {
        edges[j] = edges[j - gap];
        j = j - gap;
      }
      edges[j] = edge;
    }
  }
  reset(n);
  let weight = 0;
  for (let i = 0; i < m && sets > 1; i = i + 1) {
    if (union(edges[i][1], edges[i][2])) { weight = weight + edges[i][0]; }
  }
  return weight;
}

function percolate(side) {
  const cells = side * side;
  const open = [];
  reset(cells + 2);
  for (let i = 0; i < cells; i = i + 1) { open[i] = false; }
  let opened = 0;
  while (find(cells) !== find(cells + 1)) {
    const row = rand_int(side);
    const col = rand_int(side);
    const at = row * side + col;
    if (open[at]) { continue; }
    open[at] = true;
    opened = opened + 1;
    if (row === 0) { union(at, cells); } else if (open[at - side]) { union(at, at - side); }
    if (row === side - 1) { union(at, cells + 1); } else if (open[at + side]) { union(at, at + side); }
    if (col > 0 && open[at - 1]) { union(at, at - 1); }
    if (col + 1 < side && open[at + 1]) { union(at, at + 1); }
  }
  return opened;
}

function prim(n) {
  const xs = [];
  const ys = [];
  const key = [];
  for (let i = 0; i < n; i = i + 1) {
    xs[i] = rand_int(1000);
    ys[i] = rand_int(1000);
    key[i] = Infinity;
  }
  let wire = 0;
  let last = 0;
  for (let added = 1; added < n; added = added + 1) {
    key[last] = -1;
    let next = -1;
    for (let v = 0; v < n; v = v + 1) {
      if (key[v] < 0) { continue; }
      const d = math_abs(xs[v] - xs[last]) + math_abs(ys[v] - ys[last]);
      if (d < key[v]) { key[v] = d; }
      if (next === -1 || key[v] < key[next]) { next = v; }
    }
    wire = wire + key[next];
    last = next;
  }
  return wire;
}

kruskal(1500) + percolate(130) + prim(510);
