// chapter=2
// Sets as ordered lists and as trees, and a prefix code built from the frequencies of words.
function union(a, b) {
    return is_null(a) ? b
           : is_null(b) ? a
           : head(a) === head(b) ? pair(head(a), union(tail(a), tail(b)))
           : head(a) < head(b) ? pair(head(a), union(tail(a), b))
           : pair(head(b), union(a, tail(b)));
}

function entry(tree) { return head(tree); }
function smaller(tree) { return head(tail(tree)); }
function larger(tree) { return head(tail(tail(tree))); }

// The entries are pairs of a word and its count.
function count_word(word, tree) {
    return is_null(tree) ? list(pair(word, 1), null, null)
           : word === head(entry(tree)) ? list(pair(word, tail(entry(tree)) + 1), smaller(tree), larger(tree))
           : word < head(entry(tree)) ? list(entry(tree), count_word(word, smaller(tree)), larger(tree))
           : list(entry(tree), smaller(tree), count_word(word, larger(tree)));
}

function entries(tree, rest) {
    return is_null(tree) ? rest : entries(smaller(tree), pair(entry(tree), entries(larger(tree), rest)));
}

function make_tip(word, weight) { return list("tip", list(word), weight); }
function is_tip(code) { return head(code) === "tip"; }
function words_of(code) { return list_ref(code, 1); }
function weight_of(code) { return list_ref(code, 2); }
function branch(code, bit) { return list_ref(code, 3 + bit); }
function make_fork(zero, one) {
    return list("fork", union(words_of(zero), words_of(one)), weight_of(zero) + weight_of(one), zero, one);
}

function insert_by_weight(code, codes) {
    return is_null(codes) || weight_of(code) < weight_of(head(codes))
           ? pair(code, codes)
           : pair(head(codes), insert_by_weight(code, tail(codes)));
}

function join_lightest(codes) {
    return is_null(tail(codes))
           ? head(codes)
           : join_lightest(insert_by_weight(make_fork(head(codes), head(tail(codes))), tail(tail(codes))));
}

function bits_of(word, code) {
    if (is_tip(code)) {
        return null;
    } else {
        const bit = is_null(member(word, words_of(branch(code, 0)))) ? 1 : 0;
        return pair(bit, bits_of(word, branch(code, bit)));
    }
}

function decode(bits, code) {
    function walk(rest, node) {
        return is_tip(node) ? pair(head(words_of(node)), walk(rest, code))
               : is_null(rest) ? null
               : walk(tail(rest), branch(node, head(rest)));
    }
    return walk(bits, code);
}

const syllables = list("ka", "lo", "mi", "nu", "pe", "ra", "so", "ti");

function text(count, seed) {
    const word = list_ref(syllables, seed % 8) + list_ref(syllables, math_floor(seed / 8) % (1 + seed % 7));
    return count === 0 ? null : pair(word, text(count - 1, seed * 16807 % 2147483647));
}

function trial(seed) {
    const words = text(400, seed * 7919);
    const counts = entries(accumulate(count_word, null, words), null);
    const code = join_lightest(accumulate(insert_by_weight, null, map(p => make_tip(head(p), tail(p)), counts)));
    const bits = accumulate((word, rest) => append(bits_of(word, code), rest), null, words);
    return equal(decode(bits, code), words) ? length(bits) : error(seed, "the text changed for");
}

accumulate((x, total) => x + total, 0, map(trial, enum_list(1, 200)));
