// Edit distance and longest common subsequence of short words by tree recursion.
function min3(a, b, c) {
    return a < b ? (a < c ? a : c) : (b < c ? b : c);
}

function distance(s, i, t, j) {
    if (i === 0) {
        return j;
    } else if (j === 0) {
        return i;
    } else if (char_at(s, i - 1) === char_at(t, j - 1)) {
        return distance(s, i - 1, t, j - 1);
    } else {
        return 1 + min3(distance(s, i - 1, t, j), distance(s, i, t, j - 1), distance(s, i - 1, t, j - 1));
    }
}

function common(s, t) {
    function lcs(i, j) {
        const a = char_at(s, i);
        const b = char_at(t, j);
        return is_undefined(a) || is_undefined(b) ? 0
             : a === b ? 1 + lcs(i + 1, j + 1)
             : math_max(lcs(i + 1, j), lcs(i, j + 1));
    }
    return lcs(0, 0);
}

function word(k) {
    return k % 4 === 0 ? "kitten" : k % 4 === 1 ? "sitter" : k % 4 === 2 ? "banana" : "nation";
}

function compare(k) {
    return k === 0 ? 0 : distance(word(k), 6, word(k + 1), 6) + common(word(k), word(k + 2)) + compare(k - 1);
}

compare(16);
