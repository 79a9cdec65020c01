// chapter=3
// A spelling checker. Pages with typing errors are split into words and looked up in a trie. An unknown word becomes
// the commonest word that is one edit away. The page is then broken into lines, and searched by Knuth-Morris-Pratt.
const pages = 150; // size

const ALPHABET = "abcdefghijklmnopqrstuvwxyz";
const ONSETS = ["b", "c", "d", "f", "g", "h", "l", "m", "n", "p", "r", "s", "t", "w", "st", "tr", "ch", "pl"];
const RIMES = ["a", "e", "i", "o", "u", "an", "er", "in", "ou", "es", "ight", "ay"];
const VOCABULARY = 3000;
const WORDS_ON_A_PAGE = 400;
const LINE_WIDTH = 60;

let seed = 1755;
function random(bound) {
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

function push(array, item) {
    array[array_length(array)] = item;
}

function string_length(s) {
    let n = 0;
    while (char_at(s, n) !== undefined) {
        n = n + 1;
    }
    return n;
}

function substring(s, from, to) {
    let result = "";
    for (let i = from; i < to; i = i + 1) {
        result = result + char_at(s, i);
    }
    return result;
}

function is_letter(c) {
    return c >= "a" && c <= "z";
}

// A node of the trie is [letter, count, children]. The count tells how often the word that ends there has been seen.
const root = ["", 0, []];

function child_of(node, letter) {
    const children = node[2];
    for (let i = 0; i < array_length(children); i = i + 1) {
        if (children[i][0] === letter) {
            return children[i];
        }
    }
    return null;
}

function learn(word) {
    let node = root;
    for (let i = 0; char_at(word, i) !== undefined; i = i + 1) {
        let child = child_of(node, char_at(word, i));
        if (child === null) {
            child = [char_at(word, i), 0, []];
            push(node[2], child);
        }
        node = child;
    }
    node[1] = node[1] + 1;
}

function frequency(word) {
    let node = root;
    for (let i = 0; node !== null && char_at(word, i) !== undefined; i = i + 1) {
        node = child_of(node, char_at(word, i));
    }
    return node === null ? 0 : node[1];
}

const vocabulary = [];
for (let i = 0; i < VOCABULARY; i = i + 1) {
    let word = "";
    for (let syllables = 1 + random(3); syllables > 0; syllables = syllables - 1) {
        word = word + ONSETS[random(array_length(ONSETS))];
        word = word + RIMES[random(array_length(RIMES))];
    }
    vocabulary[i] = word;
    learn(word);
}

// Leaves a letter out, or puts another in its place.
function mistype(word) {
    const n = string_length(word);
    const at = random(n);
    const typed = random(3) === 0 ? "" : char_at(ALPHABET, random(26));
    return substring(word, 0, at) + typed + substring(word, at + 1, n);
}

function type_page() {
    let page = "";
    for (let i = 0; i < WORDS_ON_A_PAGE; i = i + 1) {
        const word = vocabulary[random(1 + random(VOCABULARY))];
        page = page + (random(25) === 0 ? mistype(word) : word);
        page = page + (random(9) === 0 ? ". " : " ");
    }
    return page;
}

function split_words(text) {
    const words = [];
    let word = "";
    for (let i = 0; char_at(text, i) !== undefined; i = i + 1) {
        const c = char_at(text, i);
        if (is_letter(c)) {
            word = word + c;
        } else if (word !== "") {
            push(words, word);
            word = "";
        }
    }
    return words;
}

function edits(word) {
    const n = string_length(word);
    const result = [];
    for (let i = 0; i <= n; i = i + 1) {
        const before = substring(word, 0, i);
        const rest = substring(word, i, n);
        const after = substring(word, i + 1, n);
        if (i < n) {
            push(result, before + after);
        }
        for (let k = 0; k < 26; k = k + 1) {
            const start = before + char_at(ALPHABET, k);
            push(result, start + rest);
            if (i < n) {
                push(result, start + after);
            }
        }
    }
    return result;
}

function correct(word) {
    const candidates = edits(word);
    let best = word;
    let most = 0;
    for (let i = 0; i < array_length(candidates); i = i + 1) {
        const count = frequency(candidates[i]);
        if (count > most) {
            most = count;
            best = candidates[i];
        }
    }
    return best;
}

function break_lines(words) {
    const lines = [];
    let line = words[0];
    let width = string_length(line);
    for (let i = 1; i < array_length(words); i = i + 1) {
        const n = string_length(words[i]);
        if (width + 1 + n > LINE_WIDTH) {
            push(lines, line);
            line = words[i];
            width = n;
        } else {
            line = line + " " + words[i];
            width = width + 1 + n;
        }
    }
    push(lines, line);
    return lines;
}

// border[i] is the length of the longest proper prefix of the pattern's first i + 1 letters that also ends them.
function borders(pattern) {
    const border = [0];
    let k = 0;
    for (let i = 1; char_at(pattern, i) !== undefined; i = i + 1) {
        while (k > 0 && char_at(pattern, i) !== char_at(pattern, k)) {
            k = border[k - 1];
        }
        if (char_at(pattern, i) === char_at(pattern, k)) {
            k = k + 1;
        }
        border[i] = k;
    }
    return border;
}

function occurrences(text, pattern, border) {
    let count = 0;
    let k = 0;
    for (let i = 0; char_at(text, i) !== undefined; i = i + 1) {
        const c = char_at(text, i);
        while (k > 0 && c !== char_at(pattern, k)) {
            k = border[k - 1];
        }
        if (c === char_at(pattern, k)) {
            k = k + 1;
        }
        if (k === array_length(border)) {
            count = count + 1;
            k = border[k - 1];
        }
    }
    return count;
}

let corrected = 0;
let line_count = 0;
let found = 0;
let last_line = "";

for (let p = 0; p < pages; p = p + 1) {
    const words = split_words(type_page());
    for (let i = 0; i < array_length(words); i = i + 1) {
        if (frequency(words[i]) === 0) {
            words[i] = correct(words[i]);
            corrected = corrected + 1;
        } else {
            learn(words[i]);
        }
    }
    const lines = break_lines(words);
    const pattern = words[0];
    const border = borders(pattern);
    for (let i = 0; i < array_length(lines); i = i + 1) {
        found = found + occurrences(lines[i], pattern, border);
    }
    line_count = line_count + array_length(lines);
    last_line = lines[array_length(lines) - 1];
}

display(corrected, "corrected:");
display(line_count, "lines:");
display(found, "found:");
last_line;
