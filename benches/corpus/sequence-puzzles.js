// chapter=2
// Lists as the common currency: nested mappings, trees of lists, and matrices as lists of rows.
function flat_map(f, xs) {
    return accumulate(append, null, map(f, xs));
}

function sum(xs) {
    return accumulate((x, y) => x + y, 0, xs);
}

function every(test, xs) {
    return is_null(xs) || test(head(xs)) && every(test, tail(xs));
}

function arrangements(xs) {
    return is_null(xs) ? list(null) : flat_map(x => map(rest => pair(x, rest), arrangements(remove(x, xs))), xs);
}

function selections(xs) {
    if (is_null(xs)) {
        return list(null);
    } else {
        const without = selections(tail(xs));
        return append(without, map(rest => pair(head(xs), rest), without));
    }
}

function is_zigzag(xs, rising) {
    return is_null(tail(xs)) ||
           (rising ? head(xs) < head(tail(xs)) : head(xs) > head(tail(xs))) && is_zigzag(tail(xs), !rising);
}

function placements(size, column) {
    const spares = (a, b) => head(a) !== head(b) && math_abs(head(a) - head(b)) !== math_abs(tail(a) - tail(b));
    return column === 0
           ? list(null)
           : filter(queens => every(other => spares(head(queens), other), tail(queens)),
                    flat_map(rest => map(row => pair(pair(row, column), rest), enum_list(1, size)),
                             placements(size, column - 1)));
}

function map_tree(f, tree) {
    return map(branch => is_list(branch) ? map_tree(f, branch) : f(branch), tree);
}

function mirror(tree) {
    return is_pair(tree) ? reverse(map(mirror, tree)) : tree;
}

function fringe(tree) {
    return is_null(tree) ? null : is_pair(tree) ? append(fringe(head(tree)), fringe(tail(tree))) : list(tree);
}

function grow(n) {
    return n < 2 ? n : build_list(i => grow(n - 1 - i % 2), 3);
}

function transpose(rows) {
    return is_null(head(rows)) ? null : pair(map(head, rows), transpose(map(tail, rows)));
}

function dot(xs, ys) {
    return is_null(xs) ? 0 : head(xs) * head(ys) + dot(tail(xs), tail(ys));
}

function matrix_product(a, b) {
    const columns = transpose(b);
    return map(row => map(column => dot(row, column) % 1009, columns), a);
}

const matrix = build_list(r => build_list(c => (r * c + r + 1) % 13, 70), 70);

display(length(filter(xs => is_zigzag(xs, true), arrangements(enum_list(1, 8)))));
display(length(filter(xs => sum(xs) % 7 === 0, selections(enum_list(1, 16)))));
display(length(placements(8, 8)));
display(sum(fringe(mirror(map_tree(x => x + 1, grow(13))))));
sum(map(sum, matrix_product(matrix, matrix_product(matrix, matrix))));
