// chapter=3
// One-row dynamic programming: change, subset sums, rising subsequences, share trading and Viterbi decoding.
const MOD = 1000007;
const COINS = [1, 2, 5, 10, 20, 50, 100];

function row_of(n, v) {
    const row = [];
    for (let i = 0; i <= n; i = i + 1) { row[i] = v; }
    return row;
}

function change(amount) {
    const ways = row_of(amount, 0);
    const fewest = row_of(amount, amount);
    ways[0] = 1;
    fewest[0] = 0;
    for (let c = 0; c < array_length(COINS); c = c + 1) {
        for (let a = COINS[c]; a <= amount; a = a + 1) {
            ways[a] = (ways[a] + ways[a - COINS[c]]) % MOD;
        }
    }
    for (let a = 1; a <= amount; a = a + 1) {
        for (let c = 0; c < array_length(COINS) && COINS[c] <= a; c = c + 1) {
            if (fewest[a - COINS[c]] + 1 < fewest[a]) { fewest[a] = fewest[a - COINS[c]] + 1; }
        }
    }
    return ways[amount] + fewest[amount];
}

function price(day) { return 50 + day * day % 89 + day % 13; }

function fairest_split(n) {
    let total = 0;
    for (let i = 0; i < n; i = i + 1) { total = total + price(i); }
    let half = math_floor(total / 2);
    const possible = row_of(half, false);
    possible[0] = true;
    for (let i = 0; i < n; i = i + 1) {
        const w = price(i);
        for (let s = half; s >= w; s = s - 1) { possible[s] = possible[s] || possible[s - w]; }
    }
    while (!possible[half]) { half = half - 1; }
    return total - 2 * half;
}

function longest_rising(n) {
    const a = [];
    const len = [];
    let best = 0;
    for (let i = 0; i < n; i = i + 1) {
        a[i] = price(i) + i % 97;
        len[i] = 1;
        for (let j = 0; j < i; j = j + 1) {
            if (a[j] < a[i] && len[j] + 1 > len[i]) { len[i] = len[j] + 1; }
        }
        best = math_max(best, len[i]);
    }
    return best;
}

function trading(days, deals) {
    const holding = row_of(deals, -1000000);
    const free = row_of(deals, 0);
    for (let day = 0; day < days; day = day + 1) {
        const p = price(day);
        for (let k = 1; k <= deals; k = k + 1) {
            holding[k] = math_max(holding[k], free[k - 1] - p);
            free[k] = math_max(free[k], holding[k] + p);
        }
    }
    return free[deals];
}

const MOVE = [[-0.4, -1.6, -2.1], [-1.2, -0.7, -1.6], [-2.3, -1.2, -0.5]];
const EMIT = [[-0.5, -1.2, -2.3], [-1.6, -0.5, -1.6], [-2.3, -1.2, -0.5]];

function viterbi(steps) {
    let score = [0, 0, 0];
    const back = [];
    for (let t = 0; t < steps; t = t + 1) {
        const seen = price(t) % 3;
        const next = [];
        back[t] = [0, 0, 0];
        for (let s = 0; s < 3; s = s + 1) {
            let from = 0;
            for (let r = 1; r < 3; r = r + 1) {
                if (score[r] + MOVE[r][s] > score[from] + MOVE[from][s]) { from = r; }
            }
            next[s] = score[from] + MOVE[from][s] + EMIT[s][seen];
            back[t][s] = from;
        }
        score = next;
    }
    let s = 0;
    let sum = 0;
    for (let t = steps - 1; t >= 0; t = t - 1) {
        s = back[t][s];
        sum = sum + s;
    }
    return sum;
}

change(8700) + fairest_split(93) + longest_rising(710) + trading(6200, 25) + viterbi(8300);
