// Spells numbers in English and in Roman numerals: joining, comparing and scanning short strings.
const n = 150000; // size

function small_name(k) {
    return k === 1 ? "one" : k === 2 ? "two" : k === 3 ? "three" : k === 4 ? "four"
         : k === 5 ? "five" : k === 6 ? "six" : k === 7 ? "seven" : k === 8 ? "eight"
         : k === 9 ? "nine" : k === 10 ? "ten" : k === 11 ? "eleven" : "twelve";
}

// What comes before "teen" and "ty".
function stem(k) {
    return k === 2 ? "twen" : k === 3 ? "thir" : k === 5 ? "fif" : k === 8 ? "eigh" : small_name(k);
}

function tens_name(k) {
    return k === 4 ? "forty" : stem(k) + "ty";
}

function join(front, separator, rest) {
    return rest === 0 ? front : front + separator + english(rest);
}

function english(k) {
    return k < 13 ? small_name(k)
         : k < 20 ? stem(k - 10) + "teen"
         : k < 100 ? join(tens_name(math_floor(k / 10)), "-", k % 10)
         : k < 1000 ? join(small_name(math_floor(k / 100)) + " hundred", " and ", k % 100)
         : join(english(math_floor(k / 1000)) + " thousand", " ", k % 1000);
}

function repeat(text, times) {
    return times === 0 ? "" : text + repeat(text, times - 1);
}

function roman_digit(digit, one, five, ten) {
    return digit === 9 ? one + ten
         : digit >= 5 ? five + repeat(one, digit - 5)
         : digit === 4 ? one + five
         : repeat(one, digit);
}

function roman(k) {
    return repeat("M", math_floor(k / 1000)) +
           roman_digit(math_floor(k / 100) % 10, "C", "D", "M") +
           roman_digit(math_floor(k / 10) % 10, "X", "L", "C") +
           roman_digit(k % 10, "I", "V", "X");
}

function count_letter(text, letter) {
    function iter(i, found) {
        const c = char_at(text, i);
        return is_undefined(c) ? found : iter(i + 1, c === letter ? found + 1 : found);
    }
    return iter(0, 0);
}

// `last` is the line that comes last in the alphabet so far.
function loop(i, last, sum) {
    if (i > n) {
        display(last);
        return sum;
    } else {
        const line = english(i) + ": " + roman(i % 3999 + 1);
        return loop(i + 1, line > last ? line : last, (sum * 31 + count_letter(line, "e")) % 1000000007);
    }
}

loop(1, "", 0);
