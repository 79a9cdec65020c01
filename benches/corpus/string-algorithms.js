// chapter=3
// Text algorithms: Knuth-Morris-Pratt, the Z array, local alignment, and LZ77 compression.
function len(s) {
    let n = 0;
    while (char_at(s, n) !== undefined) { n = n + 1; }
    return n;
}

const PIECES = ["gat", "taca", "cg", "ata", "gatta", "c", "tt"];
let genome = "";
for (let i = 0; i < 400; i = i + 1) { genome = genome + PIECES[i * i * i % 211 % 7]; }
const N = len(genome);
const letters = [];
for (let i = 0; i < N; i = i + 1) { letters[i] = char_at(genome, i); }

function kmp(pattern) {
    const m = len(pattern);
    const fail = [0];
    let k = 0;
    for (let i = 1; i < m; i = i + 1) {
        while (k > 0 && char_at(pattern, i) !== char_at(pattern, k)) { k = fail[k - 1]; }
        if (char_at(pattern, i) === char_at(pattern, k)) { k = k + 1; }
        fail[i] = k;
    }
    let matches = 0;
    k = 0;
    for (let i = 0; i < N; i = i + 1) {
        const c = char_at(genome, i);
        while (k > 0 && c !== char_at(pattern, k)) { k = fail[k - 1]; }
        if (c === char_at(pattern, k)) { k = k + 1; }
        if (k === m) {
            matches = matches + 1;
            k = fail[m - 1];
        }
    }
    return matches;
}

// How far the text from `from` on agrees with each of its own suffixes, in total.
function z_total(from) {
    const n = N - from;
    const z = [0];
    let l = 0;
    let r = 0;
    let total = 0;
    for (let i = 1; i < n; i = i + 1) {
        z[i] = i < r ? math_min(r - i, z[i - l]) : 0;
        while (i + z[i] < n && letters[from + z[i]] === letters[from + i + z[i]]) { z[i] = z[i] + 1; }
        if (i + z[i] > r) {
            l = i;
            r = i + z[i];
        }
        total = total + z[i];
    }
    return total;
}

function smith_waterman(rows, columns) {
    let above = [];
    for (let j = 0; j <= columns; j = j + 1) { above[j] = 0; }
    let best = 0;
    for (let i = 1; i <= rows; i = i + 1) {
        const row = [0];
        const c = letters[N - 1 - i % N];
        for (let j = 1; j <= columns; j = j + 1) {
            const diagonal = above[j - 1] + (c === letters[j - 1] ? 2 : -1);
            row[j] = math_max(0, math_max(diagonal, math_max(above[j], row[j - 1]) - 2));
            if (row[j] > best) { best = row[j]; }
        }
        above = row;
    }
    return best;
}

function lz77(window) {
    const tokens = [];
    let pos = 0;
    while (pos < N) {
        let longest = 0;
        let offset = 0;
        for (let start = math_max(0, pos - window); start < pos; start = start + 1) {
            let run = 0;
            while (pos + run < N - 1 && letters[start + run] === letters[pos + run]) { run = run + 1; }
            if (run > longest) {
                longest = run;
                offset = pos - start;
            }
        }
        tokens[array_length(tokens)] = [offset, longest, letters[pos + longest]];
        pos = pos + longest + 1;
    }
    let early = 0;
    for (let t = 0; t < array_length(tokens); t = t + 1) {
        if (tokens[t][2] < "g") { early = early + 1; }
    }
    return array_length(tokens) + early;
}

let found = smith_waterman(240, 200);
for (let i = 0; i < 130; i = i + 1) { found = found + kmp(PIECES[i % 7] + PIECES[i % 5]); }
for (let i = 0; i < 29; i = i + 1) { found = found + z_total(i); }
for (let i = 0; i < 12; i = i + 1) { found = found + lz77(32 + i); }
found;
