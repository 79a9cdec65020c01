// chapter=3
// Genes are mutated and compared with their ancestors: global alignment with a traceback (Needleman-Wunsch), local
// alignment with affine gaps (Gotoh), and the longest common subsequence. RNA folding (Nussinov) is added for each.
const genes = 40; // size

const GENE_LENGTH = 220;
const FOLD_LENGTH = 80;
const GAP = 4;
const GAP_OPEN = 6;
const GAP_EXTEND = 1;

// The bases are A, C, G and T, numbered from 0. A change within A and G, or C and T, costs less.
const SCORE = [[5, -4, -1, -4],
               [-4, 5, -4, -1],
               [-1, -4, 5, -4],
               [-4, -1, -4, 5]];

let seed = 1865;
function random(bound) {
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

function random_gene(n) {
    const gene = [];
    for (let i = 0; i < n; i = i + 1) {
        gene[i] = random(4);
    }
    return gene;
}

function mutate(gene) {
    const child = [];
    for (let i = 0; i < array_length(gene); i = i + 1) {
        const chance = random(100);
        if (chance < 10) {
            child[array_length(child)] = random(4);
        } else if (chance < 15) {
            child[array_length(child)] = gene[i];
            child[array_length(child)] = random(4);
        } else if (chance >= 20) {
            child[array_length(child)] = gene[i];
        }
    }
    return child;
}

function make_table(rows, columns, value) {
    const table = [];
    for (let i = 0; i < rows; i = i + 1) {
        table[i] = [];
        for (let j = 0; j < columns; j = j + 1) {
            table[i][j] = value;
        }
    }
    return table;
}

function global_table(a, b) {
    const n = array_length(a);
    const m = array_length(b);
    const best = make_table(n + 1, m + 1, 0);
    for (let i = 1; i <= n; i = i + 1) {
        best[i][0] = -GAP * i;
    }
    for (let j = 1; j <= m; j = j + 1) {
        best[0][j] = -GAP * j;
    }
    for (let i = 1; i <= n; i = i + 1) {
        for (let j = 1; j <= m; j = j + 1) {
            best[i][j] = math_max(best[i - 1][j - 1] + SCORE[a[i - 1]][b[j - 1]],
                                  best[i - 1][j] - GAP,
                                  best[i][j - 1] - GAP);
        }
    }
    return best;
}

// Walks back through the table, and counts the columns of the alignment in which the genes agree.
function count_matches(best, a, b) {
    let i = array_length(a);
    let j = array_length(b);
    let matches = 0;
    while (i > 0 && j > 0) {
        if (best[i][j] === best[i - 1][j - 1] + SCORE[a[i - 1]][b[j - 1]]) {
            if (a[i - 1] === b[j - 1]) {
                matches = matches + 1;
            }
            i = i - 1;
            j = j - 1;
        } else if (best[i][j] === best[i - 1][j] - GAP) {
            i = i - 1;
        } else {
            j = j - 1;
        }
    }
    return matches;
}

function local_score(a, b) {
    const n = array_length(a);
    const m = array_length(b);
    const best = make_table(n + 1, m + 1, 0);
    const gap_in_a = make_table(n + 1, m + 1, -1000);
    const gap_in_b = make_table(n + 1, m + 1, -1000);
    let record = 0;
    for (let i = 1; i <= n; i = i + 1) {
        const scores = SCORE[a[i - 1]];
        for (let j = 1; j <= m; j = j + 1) {
            const across = math_max(gap_in_a[i][j - 1] - GAP_EXTEND, best[i][j - 1] - GAP_OPEN);
            const down = math_max(gap_in_b[i - 1][j] - GAP_EXTEND, best[i - 1][j] - GAP_OPEN);
            const here = math_max(0, best[i - 1][j - 1] + scores[b[j - 1]], across, down);
            gap_in_a[i][j] = across;
            gap_in_b[i][j] = down;
            best[i][j] = here;
            if (here > record) {
                record = here;
            }
        }
    }
    return record;
}

// Keeps only two rows of the table.
function common_length(a, b) {
    const m = array_length(b);
    let previous = [];
    for (let j = 0; j <= m; j = j + 1) {
        previous[j] = 0;
    }
    for (let i = 0; i < array_length(a); i = i + 1) {
        const current = [0];
        for (let j = 1; j <= m; j = j + 1) {
            if (a[i] === b[j - 1]) {
                current[j] = previous[j - 1] + 1;
            } else {
                current[j] = previous[j] > current[j - 1] ? previous[j] : current[j - 1];
            }
        }
        previous = current;
    }
    return previous[m];
}

function can_pair(x, y) {
    return x + y === 3;
}

// The most pairs that the first n bases can form without crossing. A loop holds at least three bases.
function fold_pairs(gene, n) {
    const pairs = make_table(n, n, 0);
    for (let span = 4; span < n; span = span + 1) {
        for (let i = 0; i + span < n; i = i + 1) {
            const j = i + span;
            let most = pairs[i + 1][j - 1] + (can_pair(gene[i], gene[j]) ? 1 : 0);
            for (let k = i; k < j; k = k + 1) {
                const split = pairs[i][k] + pairs[k + 1][j];
                if (split > most) {
                    most = split;
                }
            }
            pairs[i][j] = most;
        }
    }
    return pairs[0][n - 1];
}

let global_total = 0;
let match_total = 0;
let local_total = 0;
let common_total = 0;
let pair_total = 0;

for (let g = 0; g < genes; g = g + 1) {
    const ancestor = random_gene(GENE_LENGTH);
    const descendant = mutate(mutate(ancestor));
    const table = global_table(ancestor, descendant);
    global_total = global_total + table[GENE_LENGTH][array_length(descendant)];
    match_total = match_total + count_matches(table, ancestor, descendant);
    local_total = local_total + local_score(ancestor, descendant);
    common_total = common_total + common_length(ancestor, descendant);
    pair_total = pair_total + fold_pairs(descendant, FOLD_LENGTH);
}

display(global_total, "global:");
display(match_total, "matches:");
display(local_total, "local:");
display(common_total, "common:");
pair_total;
