// chapter=3
// Models written as endless streams that feed back into themselves: power series, a spring and an epidemic,
// a noisy sensor with its filters, and an estimate by random trials.
const n = 7000; // size

// The tail of a stream made by `lazy` is computed once.
function lazy(first, compute_rest) {
    let rest = undefined;
    return pair(first, () => {
        if (is_undefined(rest)) {
            rest = compute_rest();
        }
        return rest;
    });
}

function transform(f, s) {
    return lazy(f(head(s)), () => transform(f, stream_tail(s)));
}

function combine(f, s, t) {
    return lazy(f(head(s), head(t)), () => combine(f, stream_tail(s), stream_tail(t)));
}

function add(s, t) {
    return combine((a, b) => a + b, s, t);
}

function scale(factor, s) {
    return transform(x => factor * x, s);
}

function iterate(f, x) {
    return lazy(x, () => iterate(f, f(x)));
}

function scan(f, state, s) {
    return lazy(state, () => scan(f, f(state, head(s)), stream_tail(s)));
}

function skip(count, s) {
    for (let i = 0; i < count; i = i + 1) {
        s = stream_tail(s);
    }
    return s;
}

function show(title, x) {
    display(math_round(1e6 * x), title);
}

// Power series, as streams of coefficients.
function series_product(s, t) {
    return lazy(head(s) * head(t), () => add(scale(head(s), stream_tail(t)), series_product(stream_tail(s), t)));
}

// The series must start with 1.
function series_reciprocal(s) {
    const result = lazy(1, () => scale(-1, series_product(stream_tail(s), result)));
    return result;
}

function series_integral(constant, later_series) {
    return lazy(constant, () => combine((a, k) => a / k, later_series(), integers_from(1)));
}

function series_value(s, x, terms) {
    return accumulate((coefficient, higher) => coefficient + x * higher, 0, eval_stream(s, terms));
}

function series_study(terms) {
    const cosine = series_integral(1, () => scale(-1, sine));
    const sine = series_integral(0, () => cosine);
    const tangent = series_product(sine, series_reciprocal(cosine));
    show("tangent", series_value(tangent, 1.2, terms));
    show("one", series_value(add(series_product(sine, sine), series_product(cosine, cosine)), 2, terms));
}

// Differential equations. The rate is delayed, since it depends on the result.
function integral(initial, dt, later_rate) {
    const result = lazy(initial, () => add(result, scale(dt, later_rate())));
    return result;
}

function spring(stiffness, friction, dt) {
    const position = integral(1, dt, () => velocity);
    const velocity = integral(0, dt, () => add(scale(-stiffness, position), scale(-friction, velocity)));
    return position;
}

function epidemic(contact, recovery, dt) {
    const healthy = integral(0.999, dt, () => scale(-1, infections));
    const ill = integral(0.001, dt, () => add(infections, scale(-recovery, ill)));
    const infections = combine((h, i) => contact * h * i, healthy, ill);
    return ill;
}

function peaks(s) {
    const later = stream_tail(s);
    const triples = combine(pair, s, combine(pair, later, stream_tail(later)));
    return stream_map(t => head(tail(t)), stream_filter(t => head(t) < head(tail(t)) && head(tail(t)) >= tail(tail(t)), triples));
}

function equation_study(steps) {
    show("third swing", stream_ref(peaks(spring(4, 0.1, 10 / steps)), 2));
    show("worst day", head(peaks(epidemic(0.5, 0.1, 25 / steps))));
}

// Signals.
function random_numbers(seed) {
    return transform(k => k / 2147483647, iterate(k => k * 48271 % 2147483647, seed));
}

function moving_average(width, s) {
    const totals = scan((total, x) => total + x, 0, s);
    return combine((early, late) => (late - early) / width, totals, skip(width, totals));
}

function low_pass(weight, s) {
    return scan((level, x) => level + weight * (x - level), 0, s);
}

function crossings(s) {
    const changes = combine((a, b) => a < 0 && b >= 0 || a >= 0 && b < 0 ? 1 : 0, s, stream_tail(s));
    return scan((count, change) => count + change, 0, changes);
}

function signal_study(steps) {
    const sensor = add(spring(9, 0.03, 0.003), transform(u => u - 0.5, random_numbers(7)));
    for_each(smooth => display(stream_ref(crossings(smooth(sensor)), steps), "crossings"),
             list(s => s, s => moving_average(25, s), s => low_pass(0.02, s), s => low_pass(0.1, moving_average(10, s))));
}

// Random trials.
function in_threes(s) {
    const second = stream_tail(s);
    const third = stream_tail(second);
    return pair(list(head(s), head(second), head(third)), () => in_threes(stream_tail(third)));
}

function success_rates(outcomes, successes, trials) {
    const more = head(outcomes) ? successes + 1 : successes;
    return pair(more / trials, () => success_rates(stream_tail(outcomes), more, trials + 1));
}

function trial_study(trials) {
    const is_in_ball = point => accumulate((x, sum) => x * x + sum, 0, point) < 1;
    show("pi", 6 * stream_ref(success_rates(stream_map(is_in_ball, in_threes(random_numbers(99))), 0, 1), trials));
}

series_study(math_floor(math_sqrt(n)));
equation_study(n);
signal_study(n);
trial_study(2 * n);
