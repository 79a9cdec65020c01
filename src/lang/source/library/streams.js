// The stream functions of Source §3. `library.rs` says what form this file must keep.

function stream_tail(xs) {
    return tail(xs)();
}

function is_stream(xs) {
    if (!is_pair(xs)) {
        return is_null(xs);
    }
    const force = tail(xs);
    return is_function(force) && arity(force) === 0 && is_stream(force());
}

function stream(...values) {
    return stream$from(values, 0);
}

function stream$from(values, index) {
    return index < array_length(values) ? pair(values[index], () => stream$from(values, index + 1)) : null;
}

function list_to_stream(xs) {
    return is_null(xs) ? null : pair(head(xs), () => list_to_stream(tail(xs)));
}

function enum_stream(start, end) {
    return start > end ? null : pair(start, () => enum_stream(start + 1, end));
}

function integers_from(n) {
    return pair(n, () => integers_from(n + 1));
}

function build_stream(fun, n) {
    return build_stream$from(fun, n, 0);
}

function build_stream$from(fun, n, index) {
    return index >= n ? null : pair(fun(index), () => build_stream$from(fun, n, index + 1));
}

function stream_map(f, s) {
    return is_null(s) ? null : pair(f(head(s)), () => stream_map(f, tail(s)()));
}

function stream_filter(p, s) {
    if (is_null(s)) {
        return null;
    }
    return p(head(s)) ? pair(head(s), () => stream_filter(p, tail(s)())) : stream_filter(p, tail(s)());
}

function stream_append(xs, ys) {
    return is_null(xs) ? ys : pair(head(xs), () => stream_append(tail(xs)(), ys));
}

function stream_remove(v, xs) {
    if (is_null(xs)) {
        return null;
    }
    return v === head(xs) ? tail(xs)() : pair(head(xs), () => stream_remove(v, tail(xs)()));
}

function stream_remove_all(v, xs) {
    if (is_null(xs)) {
        return null;
    }
    if (v === head(xs)) {
        return stream_remove_all(v, tail(xs)());
    }
    return pair(head(xs), () => stream_remove_all(v, tail(xs)()));
}

function stream_to_list(xs) {
    return is_null(xs) ? null : pair(head(xs), stream_to_list(tail(xs)()));
}

function stream_length(xs) {
    return stream_length$plus(xs, 0);
}

function stream_length$plus(xs, count) {
    return is_null(xs) ? count : stream_length$plus(tail(xs)(), count + 1);
}

function stream_reverse(xs) {
    return stream_reverse$onto(xs, null);
}

function stream_reverse$onto(xs, done) {
    return is_null(xs) ? done : stream_reverse$onto(tail(xs)(), pair(head(xs), () => done));
}

function stream_for_each(fun, xs) {
    if (is_null(xs)) {
        return true;
    }
    fun(head(xs));
    return stream_for_each(fun, tail(xs)());
}

function stream_ref(s, n) {
    return n === 0 ? head(s) : stream_ref(tail(s)(), n - 1);
}

function eval_stream(s, n) {
    return n === 0 ? null : pair(head(s), n === 1 ? null : eval_stream(tail(s)(), n - 1));
}

function stream_member(x, s) {
    return is_null(s) || x === head(s) ? s : stream_member(x, tail(s)());
}
