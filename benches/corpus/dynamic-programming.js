// chapter=3
// Tables of answers to smaller problems, filled by loops and on demand.
function make_table(rows, columns, initial) {
    const table = [];
    for (let r = 0; r < rows; r = r + 1) {
        table[r] = [];
        for (let c = 0; c < columns; c = c + 1) {
            table[r][c] = initial;
        }
    }
    return table;
}

function strand(n, seed) {
    let text = "";
    for (let i = 0; i < n; i = i + 1) {
        seed = seed * 16807 % 2147483647;
        text = text + char_at("ACGT", seed % 4);
    }
    return text;
}

function common_subsequence(a, b, n) {
    const best = make_table(n + 1, n + 1, 0);
    for (let i = 1; i <= n; i = i + 1) {
        for (let j = 1; j <= n; j = j + 1) {
            best[i][j] = char_at(a, i - 1) === char_at(b, j - 1)
                         ? best[i - 1][j - 1] + 1
                         : math_max(best[i - 1][j], best[i][j - 1]);
        }
    }
    return best[n][n];
}

function fewest_coins(coins, amount) {
    const fewest = [0];
    for (let sum = 1; sum <= amount; sum = sum + 1) {
        fewest[sum] = Infinity;
        for (let rest = coins; !is_null(rest); rest = tail(rest)) {
            if (head(rest) > sum) {
                continue;
            }
            fewest[sum] = math_min(fewest[sum], 1 + fewest[sum - head(rest)]);
        }
    }
    return fewest[amount];
}

function memoise(f) {
    const known = [];
    return (i, j) => {
        if (known[i] === undefined) {
            known[i] = [];
        }
        if (known[i][j] === undefined) {
            known[i][j] = f(i, j);
        }
        return known[i][j];
    };
}

const side = i => 5 + i * i * 7 % 43;

// The fewest multiplications for the product of matrices i to j.
const chain_cost = memoise((i, j) => {
    let least = i === j ? 0 : Infinity;
    for (let k = i; k < j; k = k + 1) {
        const cost = chain_cost(i, k) + chain_cost(k + 1, j) + side(i) * side(k + 1) * side(j + 1);
        if (cost < least) {
            least = cost;
        }
    }
    return least;
});

const partitions = memoise((n, largest) =>
    n === 0 ? 1
    : largest === 0 ? 0
    : (partitions(n, largest - 1) + (largest > n ? 0 : partitions(n - largest, largest))) % 1000000007);

display(common_subsequence(strand(800, 1), strand(800, 77), 800));
display(fewest_coins(list(1, 7, 23, 59, 131, 499), 120000));
display(chain_cost(0, 130));
partitions(700, 700);
