// chapter=2
// Sorts and merges lists of orders. Pairs are functions that answer a message, as the book first builds them.
function make_pair(a, b) {
    return message => message === 0 ? a : b;
}
function first(p) { return p(0); }
function rest(p) { return p(1); }
const nil = message => message === 2 ? true : 0;
function cons(a, b) {
    return message => message === 0 ? a : message === 1 ? b : false;
}
function is_nil(xs) { return xs(2); }

function numbers(count, seed) {
    return count === 0 ? nil : cons(seed % 1000, numbers(count - 1, seed * 16807 % 2147483647));
}
function select(keep, xs) {
    return is_nil(xs) ? xs : keep(first(xs)) ? cons(first(xs), select(keep, rest(xs))) : select(keep, rest(xs));
}
function transform(f, xs) {
    return is_nil(xs) ? xs : cons(f(first(xs)), transform(f, rest(xs)));
}
function reduce(f, start, xs) {
    return is_nil(xs) ? start : reduce(f, f(start, first(xs)), rest(xs));
}
function split(xs, left, right) {
    return is_nil(xs) ? make_pair(left, right) : split(rest(xs), cons(first(xs), right), left);
}
function merge(before, xs, ys) {
    return is_nil(xs) ? ys
           : is_nil(ys) ? xs
           : before(first(xs), first(ys))
           ? cons(first(xs), merge(before, rest(xs), ys))
           : cons(first(ys), merge(before, xs, rest(ys)));
}
function sort(before, xs) {
    if (is_nil(xs) || is_nil(rest(xs))) {
        return xs;
    } else {
        const halves = split(xs, nil, nil);
        return merge(before, sort(before, first(halves)), sort(before, rest(halves)));
    }
}

// A search tree hands its parts to one of two functions.
const empty = (if_empty, if_node) => if_empty();
function node(left, key, right) {
    return (if_empty, if_node) => if_node(left, key, right);
}
function insert(tree, key) {
    return tree(() => node(empty, key, empty),
                (l, k, r) => key < k ? node(insert(l, key), k, r) : key > k ? node(l, k, insert(r, key)) : tree);
}
function height(tree) {
    return tree(() => 0, (l, k, r) => 1 + math_max(height(l), height(r)));
}

function round(n, total) {
    if (n === 0) {
        return total;
    } else {
        const orders = transform(x => x * 3 % 1000, select(x => x % 7 !== 0, numbers(600, n)));
        const sorted = sort(n % 2 === 0 ? (a, b) => a <= b : (a, b) => a % 10 > b % 10, orders);
        const digest = reduce((sum, x) => (sum * 31 + x) % 1000003, total, sorted);
        return round(n - 1, digest + height(reduce(insert, empty, orders)));
    }
}
round(100, 0);
