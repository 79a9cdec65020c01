// chapter=3
// The primes twice: by crossing out in an array, and as an endless stream that refers to itself.

function sieve(limit) {
    const is_crossed = [];
    const found = [];
    for (let n = 2; n <= limit; n = n + 1) {
        if (is_crossed[n] === true) {
            continue;
        }
        found[array_length(found)] = n;
        for (let multiple = n * n; multiple <= limit; multiple = multiple + n) {
            is_crossed[multiple] = true;
        }
    }
    return found;
}

function is_prime(n) {
    let divisors = primes;
    while (head(divisors) * head(divisors) <= n) {
        if (n % head(divisors) === 0) {
            return false;
        }
        divisors = stream_tail(divisors);
    }
    return true;
}

const primes = pair(2, () => stream_filter(is_prime, integers_from(3)));

display(sieve(30));
display_list(eval_stream(primes, 10));
equal(list(...sieve(200)), eval_stream(primes, 46));
