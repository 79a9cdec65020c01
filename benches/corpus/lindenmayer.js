// Grows a plant by string rewriting, then scans it for its branches and their deepest nesting.
function rule(symbol) {
    return symbol === "X" ? "F[+X][-X]FX" : symbol === "F" ? "FF" : symbol;
}

function rewrite(text, i, done) {
    const symbol = char_at(text, i);
    return is_undefined(symbol) ? done : rewrite(text, i + 1, done + rule(symbol));
}

function repeated(f, n) {
    return n === 0 ? x => x : x => f(repeated(f, n - 1)(x));
}

function inspect(text, i, depth, deepest, branches) {
    const c = char_at(text, i);
    if (!is_string(c)) {
        return 10 * branches + deepest;
    } else if (c === "[") {
        return inspect(text, i + 1, depth + 1, depth >= deepest ? depth + 1 : deepest, branches + 1);
    } else if (c === "]") {
        return inspect(text, i + 1, depth - 1, deepest, branches);
    } else {
        return inspect(text, i + 1, depth, deepest, branches);
    }
}

function garden(plants, total) {
    const grow = repeated(text => rewrite(text, 0, ""), 2 + plants % 4);
    return plants === 0 ? total : garden(plants - 1, total + inspect(grow("X"), 0, 0, 0, 0));
}

garden(53, 0);
