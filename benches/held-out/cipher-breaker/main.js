// Messages are written, enciphered with a repeating key, and broken again: coincidences give the length of the key,
// the frequencies of letters give a first guess at it, and the frequencies of pairs of letters correct the guess.
const n = 18; // size

// A vector is a function from an index. This one computes its elements once, and finds them by halving.
function tabulate(count, element) {
    function build(low, high) {
        if (high - low === 1) {
            const value = element(low);
            return i => value;
        } else {
            const middle = math_floor((low + high) / 2);
            const left = build(low, middle);
            const right = build(middle, high);
            return i => i < middle ? left(i) : right(i);
        }
    }
    return build(0, count);
}

function sum(count, term) {
    function from(i, total) {
        return i === count ? total : from(i + 1, total + term(i));
    }
    return from(0, 0);
}

function index_of_greatest(count, vector) {
    function from(i, best) {
        return i === count ? best : from(i + 1, vector(i) > vector(best) ? i : best);
    }
    return from(1, 0);
}

function scramble(x) {
    return (x * x + 12345) % 1000003;
}

function noise(seed, i) {
    return scramble(scramble((seed * 7919 + i * 104729) % 1000003) + i);
}

// Text.
const alphabet = " abcdefghijklmnopqrstuvwxyz";
const letters = 27;

function code_of(letter) {
    function between(low, high) {
        const middle = math_floor((low + high) / 2);
        const found = char_at(alphabet, middle);
        return letter === found ? middle : letter < found ? between(low, middle) : between(middle + 1, high);
    }
    return between(0, letters);
}

function length_of(text) {
    function from(i) {
        return is_undefined(char_at(text, i)) ? i : from(i + 1);
    }
    return from(0);
}

function spell(count, code) {
    function from(i, text) {
        return i === count ? text : from(i + 1, text + char_at(alphabet, code(i)));
    }
    return from(0, "");
}

function codes_of(text) {
    return tabulate(length_of(text), i => code_of(char_at(text, i)));
}

// The words of a message are drawn from this stock.
const stock = "the fleet will leave the harbour at first light and wait behind the northern island until the " +
              "weather turns then send two quick boats to the bridge with fresh water and six boxes of maps " +
              "for the major who is to hold the crossing while every other company moves along the frozen river ";
const stock_length = length_of(stock);

function word_after(position) {
    function from(i, word) {
        const letter = char_at(stock, i % stock_length);
        return letter === " " ? word + letter : from(i + 1, word + letter);
    }
    return char_at(stock, position % stock_length) === " " ? from(position + 1, "") : word_after(position + 1);
}

function compose(seed, words) {
    function from(i, text) {
        return i === words ? text : from(i + 1, text + word_after(noise(seed, i)));
    }
    return from(0, "");
}

// The cipher. The direction is 1 to encipher and -1 to decipher.
function shift(text, key, direction) {
    const period = length_of(key);
    const offsets = codes_of(key);
    return spell(length_of(text), i => (code_of(char_at(text, i)) + direction * offsets(i % period) + letters) % letters);
}

// What the breaker knows of the language: the logarithms of frequencies in a sample.
const sample_text = compose(1, 150);
const sample_length = length_of(sample_text);
const sample = codes_of(sample_text);

function log_frequencies(kinds, kind_at) {
    const kind = tabulate(sample_length - 1, kind_at);
    return tabulate(kinds, k => math_round(100 * math_log(0.1 + sum(sample_length - 1, i => kind(i) === k ? 1 : 0))));
}

const letter_score = log_frequencies(letters, sample);
const pair_score = log_frequencies(letters * letters, i => sample(i) * letters + sample(i + 1));

// Letters that are a multiple of the period apart are equal more often than others.
const longest_key = 12;

function find_period(text, count) {
    const equal_at = tabulate(5 * longest_key, gap =>
        sum(count - gap - 1, i => char_at(text, i) === char_at(text, i + gap + 1) ? 1 : 0));
    function merit(period) {
        const multiples = math_floor(5 * longest_key / period);
        return (sum(multiples, k => equal_at((k + 1) * period - 1)) / multiples - count / letters) * math_sqrt(multiples);
    }
    return 1 + index_of_greatest(longest_key, i => merit(i + 1));
}

function best_offset(score) {
    return index_of_greatest(letters, tabulate(letters, score));
}

function find_key(text) {
    const count = length_of(text);
    const period = find_period(text, count);
    const codes = codes_of(text);
    const rows = math_floor(count / period) - 1;
    function plain(i, offset) {
        return (codes(i) - offset + letters) % letters;
    }
    const guess = tabulate(period, column =>
        best_offset(offset => sum(rows, row => letter_score(plain(row * period + column, offset)))));
    function with_next(column, offset) {
        const next = guess((column + 1) % period);
        return sum(rows, row => {
            const i = row * period + column;
            return pair_score(plain(i, offset) * letters + plain(i + 1, next));
        });
    }
    return spell(period, column => best_offset(offset => with_next(column, offset)));
}

function intercept(number) {
    const message = compose(100 + number, 160);
    const key = spell(5 + number % 8, i => 1 + noise(number, i) % 26);
    const secret = shift(message, key, 1);
    const found = find_key(secret);
    const broken = shift(secret, found, -1) === message;
    display(found + (broken ? " opens" : " does not open") + " message " + stringify(number));
    return broken ? 1 : 0;
}

sum(n, intercept);
