// Primality by trial division and by Fermat's test, after SICP section 1.2.6: remainders of doubles.
const n = 120000; // size

function square(x) {
    return x * x;
}

function is_even(k) {
    return k % 2 === 0;
}

function divides(a, b) {
    return b % a === 0;
}

function find_divisor(m, test_divisor) {
    return square(test_divisor) > m
           ? m
           : divides(test_divisor, m)
           ? test_divisor
           : find_divisor(m, test_divisor + 1);
}

function is_prime(m) {
    return m === find_divisor(m, 2);
}

function expmod(base, exp, m) {
    return exp === 0
           ? 1
           : is_even(exp)
           ? square(expmod(base, exp / 2, m)) % m
           : base * expmod(base, exp - 1, m) % m;
}

// The witnesses come from a formula, so every run is the same.
function fast_is_prime(m, times) {
    function try_it(a) {
        return expmod(a, m, m) === a;
    }
    return times === 0 || (try_it(2 + times * 7919 % (m - 2)) && fast_is_prime(m, times - 1));
}

function count(test, from, to) {
    function iter(m, found) {
        return m > to ? found : iter(m + 1, test(m) ? found + 1 : found);
    }
    return iter(from, 0);
}

display(count(is_prime, 3, n), "primes:");
count(m => fast_is_prime(m, 10), 3, n);
