// chapter=3
// Maximum flow by Edmonds-Karp, bipartite matching by augmenting paths, and stable marriages.
function table(rows, cols, f) {
    const t = [];
    for (let r = 0; r < rows; r = r + 1) {
        const row = [];
        for (let c = 0; c < cols; c = c + 1) { row[c] = f(r, c); }
        t[r] = row;
    }
    return t;
}

function constant(n, x) {
    const a = [];
    let i = 0;
    while (i < n) {
        a[i] = x;
        i = i + 1;
    }
    return a;
}

function max_flow(n, salt) {
    const cap = table(n, n, (u, v) => u !== v && math_abs(u - v) < 9 ? (u * salt + v * v) % 17 : 0);
    const sink = n - 1;
    let flow = 0;
    let reached = true;
    while (reached) {
        const prev = constant(n, -1);
        const queue = [0];
        let count = 1;
        prev[0] = 0;
        for (let at = 0; at < count && prev[sink] < 0; at = at + 1) {
            const u = queue[at];
            for (let v = 0; v < n; v = v + 1) {
                if (prev[v] < 0 && cap[u][v] > 0) {
                    prev[v] = u;
                    queue[count] = v;
                    count = count + 1;
                }
            }
        }
        reached = prev[sink] >= 0;
        if (reached) {
            let push = Infinity;
            for (let v = sink; v !== 0; v = prev[v]) { push = math_min(push, cap[prev[v]][v]); }
            for (let v = sink; v !== 0; v = prev[v]) {
                cap[prev[v]][v] = cap[prev[v]][v] - push;
                cap[v][prev[v]] = cap[v][prev[v]] + push;
            }
            flow = flow + push;
        }
    }
    return flow;
}

function matching(n, salt) {
    const likes = table(n, 3, (worker, k) => (worker * worker * (k + 1) + salt * k + worker * 7) % n);
    const owner = constant(n, -1);
    const seen = constant(n, -1);
    function assign(worker, stamp) {
        const jobs = likes[worker];
        for (let k = 0; k < array_length(jobs); k = k + 1) {
            const job = jobs[k];
            if (seen[job] === stamp) { continue; }
            seen[job] = stamp;
            if (owner[job] === -1 || assign(owner[job], stamp)) {
                owner[job] = worker;
                return true;
            }
        }
        return false;
    }
    let matched = 0;
    for (let worker = 0; worker < n; worker = worker + 1) {
        if (assign(worker, worker)) { matched = matched + 1; }
    }
    return matched;
}

// With n prime, each row of the two tables is a permutation.
function gale_shapley(n, salt) {
    const wish = table(n, n, (m, k) => (k * (m % 3 + 1) + salt) % n);
    const rank = table(n, n, (w, m) => (m * (w % (n - 1) + 1) + w) % n);
    const next = constant(n, 0);
    const partner = constant(n, -1);
    let proposals = 0;
    for (let first = 0; first < n; first = first + 1) {
        let m = first;
        while (m !== -1) {
            const w = wish[m][next[m]];
            next[m] = next[m] + 1;
            proposals = proposals + 1;
            if (partner[w] === -1 || rank[w][m] < rank[w][partner[w]]) {
                const jilted = partner[w];
                partner[w] = m;
                m = jilted;
            }
        }
    }
    return proposals;
}

let answer = 0;
for (let i = 1; i <= 15; i = i + 1) { answer = answer + max_flow(36, i); }
for (let i = 1; i <= 14; i = i + 1) { answer = answer + matching(211, i); }
for (let i = 1; i <= 32; i = i + 1) { answer = answer + gale_shapley(41, i); }
answer;
