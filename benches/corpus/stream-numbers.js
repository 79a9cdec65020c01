// chapter=3
// Endless streams: smooth numbers, primes, ordered pairs and a sum that is made to converge sooner.
function once(compute) {
    let done = false;
    let value = undefined;
    return () => {
        if (!done) {
            value = compute();
            done = true;
        }
        return value;
    };
}

function zip_with(f, s, t) {
    return pair(f(head(s), head(t)), once(() => zip_with(f, stream_tail(s), stream_tail(t))));
}

function times(factor, s) {
    return pair(factor * head(s), once(() => times(factor, stream_tail(s))));
}

function merge(s, t) {
    return head(s) < head(t) ? pair(head(s), once(() => merge(stream_tail(s), t)))
           : head(t) < head(s) ? pair(head(t), once(() => merge(s, stream_tail(t))))
           : pair(head(s), once(() => merge(stream_tail(s), stream_tail(t))));
}

function running_totals(s) {
    const totals = pair(head(s), once(() => zip_with((a, b) => a + b, totals, stream_tail(s))));
    return totals;
}

function smooth_numbers() {
    const all = pair(1, once(() => merge(merge(times(2, all), times(3, all)), merge(times(5, all), times(7, all)))));
    return all;
}

function remembered(s) {
    return pair(head(s), once(() => remembered(stream_tail(s))));
}

const primes = pair(2, once(() => remembered(stream_filter(is_prime, integers_from(3)))));

function is_prime(n) {
    function survives(divisors) {
        return head(divisors) * head(divisors) > n || n % head(divisors) !== 0 && survives(stream_tail(divisors));
    }
    return survives(primes);
}

function sift(s) {
    return pair(head(s), () => sift(stream_filter(n => n % head(s) !== 0, stream_tail(s))));
}

function alternate(s, t) {
    return pair(head(s), () => alternate(t, stream_tail(s)));
}

function pairs_from(s) {
    return pair(list(head(s), head(s)),
                () => alternate(stream_map(x => list(head(s), x), stream_tail(s)), pairs_from(stream_tail(s))));
}

function averaged(s) {
    return zip_with((a, b) => (a + b) / 2, s, stream_tail(s));
}

function repeated(f, n, x) {
    return n === 0 ? x : repeated(f, n - 1, f(x));
}

const log_two = running_totals(stream_map(n => (n % 2 === 0 ? -1 : 1) / n, integers_from(1)));
const prime_sums = stream_filter(p => is_prime(head(p) + head(tail(p))), pairs_from(integers_from(1)));

display(stream_ref(smooth_numbers(), 40000));
display(stream_ref(primes, 8000));
display(stream_ref(sift(integers_from(2)), 500));
display(stream_ref(prime_sums, 8000));
display(stream_length(stream_append(enum_stream(1, 50000), stream_reverse(build_stream(i => i * i, 50000)))));
math_round(1e9 * stream_ref(repeated(averaged, 10, log_two), 15000));
