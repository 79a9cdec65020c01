// What Source §4 adds beside the builtins. `library.rs` says what form this file must keep.

function apply_in_underlying_javascript(fun, args) {
    return fun(...apply_in_underlying_javascript$array(args));
}

function apply_in_underlying_javascript$array(args) {
    // An evaluator's primitives mostly take one or two arguments, and a literal is faster than growing an array.
    if (is_pair(args) && is_null(tail(args))) {
        return [head(args)];
    } else if (is_pair(args) && is_pair(tail(args)) && is_null(tail(tail(args)))) {
        return [head(args), head(tail(args))];
    }
    const array = [];
    for (let rest = args; !is_null(rest); rest = tail(rest)) {
        array[array_length(array)] = head(rest);
    }
    return array;
}
