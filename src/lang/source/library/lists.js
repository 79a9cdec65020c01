// The list functions of Source §2. `library.rs` says what form this file must keep.
//
// A function that makes a list recurses, which takes less room than building it backward and turning it
// round. None changes a pair, so the optimiser may still know that a program's pairs never change.

function is_list(val) {
    return is_pair(val) ? is_list(tail(val)) : is_null(val);
}

function length(xs) {
    return length$plus(xs, 0);
}

function length$plus(xs, count) {
    return is_null(xs) ? count : length$plus(tail(xs), count + 1);
}

function reverse(xs) {
    return reverse$onto(xs, null);
}

function reverse$onto(xs, done) {
    return is_null(xs) ? done : reverse$onto(tail(xs), pair(head(xs), done));
}

// In §2, `===` takes only two numbers or two strings, so the other kinds are told apart without it.
function equal(xs, ys) {
    if (is_pair(xs)) {
        return is_pair(ys) && equal(head(xs), head(ys)) && equal(tail(xs), tail(ys));
    } else if (is_number(xs)) {
        return is_number(ys) && xs === ys;
    } else if (is_string(xs)) {
        return is_string(ys) && xs === ys;
    } else if (is_null(xs)) {
        return is_null(ys);
    } else if (is_boolean(xs)) {
        return is_boolean(ys) && (xs ? ys : !ys);
    } else if (is_undefined(xs)) {
        return is_undefined(ys);
    } else {
        return is_function(xs) && is_function(ys) && xs === ys;
    }
}

function map(f, xs) {
    if (is_null(xs)) {
        return null;
    }
    const rest = tail(xs);
    return pair(f(head(xs)), map(f, rest));
}

function filter(pred, xs) {
    if (is_null(xs)) {
        return null;
    }
    return pred(head(xs)) ? pair(head(xs), filter(pred, tail(xs))) : filter(pred, tail(xs));
}

function for_each(fun, xs) {
    if (is_null(xs)) {
        return true;
    }
    fun(head(xs));
    return for_each(fun, tail(xs));
}

function accumulate(f, initial, xs) {
    if (is_null(xs)) {
        return initial;
    }
    const so_far = accumulate(f, initial, tail(xs));
    return f(head(xs), so_far);
}

function build_list(fun, n) {
    return build_list$down(fun, n - 1, null);
}

function build_list$down(fun, index, done) {
    return index < 0 ? done : build_list$down(fun, index - 1, pair(fun(index), done));
}

function enum_list(start, end) {
    return start > end ? null : pair(start, enum_list(start + 1, end));
}

function append(xs, ys) {
    return is_null(xs) ? ys : pair(head(xs), append(tail(xs), ys));
}

function list_ref(xs, n) {
    return n === 0 ? head(xs) : list_ref(tail(xs), n - 1);
}

function member(v, xs) {
    return is_null(xs) || v === head(xs) ? xs : member(v, tail(xs));
}

function remove(v, xs) {
    if (is_null(xs)) {
        return null;
    }
    return v === head(xs) ? tail(xs) : pair(head(xs), remove(v, tail(xs)));
}

function remove_all(v, xs) {
    if (is_null(xs)) {
        return null;
    }
    return v === head(xs) ? remove_all(v, tail(xs)) : pair(head(xs), remove_all(v, tail(xs)));
}

// There is nothing to draw on.
function draw_data(x1, ...xs) {
    return x1;
}
