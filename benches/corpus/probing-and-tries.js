// chapter=3
// Counts made-up words with linear probing, with a trie, and with a Bloom filter.
const ALPHABET = "etaoinsr";
let seed = 31;
function roll(sides) {
    seed = seed * 39373 % 2147483647;
    return seed % sides;
}

function code(ch) {
    let i = 0;
    while (char_at(ALPHABET, i) !== ch) { i = i + 1; }
    return i;
}

const words = [];
for (let w = 0; w < 500; w = w + 1) {
    let word = "";
    for (let left = 2 + roll(5); left > 0; left = left - 1) {
        word = word + char_at(ALPHABET, math_min(roll(8), roll(8)));
    }
    words[w] = word;
}

function hash(word, base, modulus) {
    let h = 0;
    for (let i = 0; char_at(word, i) !== undefined; i = i + 1) {
        h = (h * base + code(char_at(word, i)) + 1) % modulus;
    }
    return h;
}

function tally_by_probing(n) {
    const SLOTS = 431;
    const keys = [];
    const counts = [];
    for (let i = 0; i < SLOTS; i = i + 1) {
        keys[i] = null;
        counts[i] = 0;
    }
    let probes = 0;
    let most = 0;
    for (let t = 0; t < n; t = t + 1) {
        const word = words[roll(420)];
        let slot = hash(word, 31, SLOTS);
        while (keys[slot] !== null && keys[slot] !== word) {
            slot = (slot + 1) % SLOTS;
            probes = probes + 1;
        }
        keys[slot] = word;
        counts[slot] = counts[slot] + 1;
        if (counts[slot] > most) { most = counts[slot]; }
    }
    return probes + most;
}

const CHILDREN = 0;
const PASSING = 1;
const IS_WORD = 2;
function new_node() { return [[null, null, null, null, null, null, null, null], 0, false]; }

function add_word(root, word) {
    let node = root;
    let i = 0;
    let ch = char_at(word, 0);
    while (ch !== undefined) {
        const c = code(ch);
        if (node[CHILDREN][c] === null) { node[CHILDREN][c] = new_node(); }
        node = node[CHILDREN][c];
        node[PASSING] = node[PASSING] + 1;
        i = i + 1;
        ch = char_at(word, i);
    }
    node[IS_WORD] = true;
}

function weigh(node, depth) {
    let weight = node[IS_WORD] ? depth * node[PASSING] : 0;
    for (let c = 0; c < 8; c = c + 1) {
        const child = node[CHILDREN][c];
        if (child !== null) { weight = weight + weigh(child, depth + 1); }
    }
    return weight;
}

function bloom(n) {
    const m = 8 * n + 1;
    const bits = [];
    for (let i = 0; i < m; i = i + 1) { bits[i] = false; }
    let repeats = 0;
    for (let t = 0; t < n; t = t + 1) {
        const h1 = hash(words[t % 500], 131, m);
        const h2 = 1 + roll(20);
        let present = true;
        for (let k = 0; k < 7; k = k + 1) {
            const at = (h1 + k * h2) % m;
            present = present && bits[at];
            bits[at] = true;
        }
        if (present) { repeats = repeats + 1; }
    }
    return repeats;
}

let result = tally_by_probing(19000) + bloom(8000);
for (let round = 0; round < 89; round = round + 1) {
    const trie = new_node();
    for (let w = round % 3; w < array_length(words); w = w + 3) { add_word(trie, words[w]); }
    result = result + weigh(trie, 0);
}
result;
