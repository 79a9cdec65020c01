// chapter=3
// Dynamic programming over intervals and subsets: matrix chains, a coin game, palindrome cuts and a tour.
function zeros(rows, columns) {
    const m = [];
    for (let i = 0; i < rows; i = i + 1) {
        m[i] = [];
        for (let j = 0; j < columns; j = j + 1) {
            m[i][j] = 0;
        }
    }
    return m;
}

function matrix_chain(n) {
    const p = [];
    for (let i = 0; i <= n; i = i + 1) {
        p[i] = 5 + i * 29 % 41;
    }
    const m = zeros(n + 1, n + 1);
    for (let len = 2; len <= n; len = len + 1) {
        for (let i = 1; i <= n - len + 1; i = i + 1) {
            const j = i + len - 1;
            m[i][j] = Infinity;
            for (let k = i; k < j; k = k + 1) {
                const q = m[i][k] + m[k + 1][j] + p[i - 1] * p[k] * p[j];
                if (q < m[i][j]) {
                    m[i][j] = q;
                }
            }
        }
    }
    return m[1][n];
}

// Two players take coins from either end of a row. How far ahead does the first finish?
function coin_game(n) {
    const coin = i => i * i % 23 + 1;
    const lead = zeros(n, n);
    for (let i = n - 1; i >= 0; i = i - 1) {
        lead[i][i] = coin(i);
        for (let j = i + 1; j < n; j = j + 1) {
            lead[i][j] = math_max(coin(i) - lead[i + 1][j], coin(j) - lead[i][j - 1]);
        }
    }
    return lead[0][n - 1];
}

function palindrome_cuts(n) {
    const s = [];
    const mirrored = [];
    const cuts = [];
    for (let j = 0; j < n; j = j + 1) {
        s[j] = j * j % 101 % 3;
        mirrored[j] = [];
        cuts[j] = j;
        for (let i = 0; i <= j; i = i + 1) {
            mirrored[j][i] = s[i] === s[j] && (j - i < 2 || mirrored[j - 1][i + 1]);
            if (mirrored[j][i]) {
                cuts[j] = i === 0 ? 0 : math_min(cuts[j], cuts[i - 1] + 1);
            }
        }
    }
    return cuts[n - 1];
}

function held_karp(n, salt) {
    const bit = [1];
    const dist = zeros(n, n);
    for (let i = 0; i < n; i = i + 1) {
        bit[i + 1] = bit[i] * 2;
        for (let j = 0; j < n; j = j + 1) {
            dist[i][j] = (i * j * salt + i + j) % 37 + 1;
        }
    }
    const has = (set, city) => math_floor(set / bit[city]) % 2 === 1;
    const cost = [];
    for (let i = 0; i < bit[n] * n; i = i + 1) {
        cost[i] = 99999;
    }
    cost[n] = 0;
    for (let set = 1; set < bit[n]; set = set + 2) {
        for (let at = 0; at < n; at = at + 1) {
            const so_far = cost[set * n + at];
            if (so_far === 99999) {
                continue;
            }
            for (let to = 1; to < n; to = to + 1) {
                if (!has(set, to)) {
                    const index = (set + bit[to]) * n + to;
                    cost[index] = math_min(cost[index], so_far + dist[at][to]);
                }
            }
        }
    }
    return cost[bit[n] * n - 1];
}

let total = matrix_chain(84) + coin_game(250) + palindrome_cuts(350);
for (let salt = 1; salt <= 9; salt = salt + 1) {
    total = total + held_karp(9, salt);
}
total;
