// Writes numbers in several bases and finds those that read the same in both directions.
const DIGITS = "0123456789abcdef";

function to_base(n, base) {
    return n < base
           ? char_at(DIGITS, n)
           : to_base(math_floor(n / base), base) + char_at(DIGITS, n % base);
}

function length(s) {
    function from(i) {
        return is_undefined(char_at(s, i)) ? i : from(i + 1);
    }
    return from(0);
}

function reverse(s, i) {
    return i < 0 ? "" : char_at(s, i) + reverse(s, i - 1);
}

function mirrored(s, i, j) {
    return i >= j || (char_at(s, i) === char_at(s, j) && mirrored(s, i + 1, j - 1));
}

function search(n, found) {
    if (n === 0) {
        return found;
    } else {
        const binary = to_base(n, 2);
        const hex = to_base(n, 16);
        const both = mirrored(binary, 0, length(binary) - 1) && hex !== reverse(hex, length(hex) - 1);
        return search(n - 1, both ? found + 1 : found);
    }
}

search(3000, 0);
