// What Source §4 adds beside the builtins. `library.rs` says what form this file must keep.

function apply_in_underlying_javascript(fun, args) {
    return fun(...apply_in_underlying_javascript$array(args));
}

function apply_in_underlying_javascript$array(args) {
    const array = [];
    for (let rest = args; !is_null(rest); rest = tail(rest)) {
        array[array_length(array)] = head(rest);
    }
    return array;
}
